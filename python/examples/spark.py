"""Parses a DataFrame column with PySpark: `spark-submit spark.py sentences.txt parses/`.

Every worker needs the `collins-parser` package.
"""

import sys

from collins_parser import Parser
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.functions import udf
from pyspark.sql.types import StringType


def with_parses(frame: DataFrame, column: str, parser: Parser) -> DataFrame:
    """Adds a column `parse`. The parser travels to the workers as a pickle, and each worker process
    opens its model once, however many tasks it runs."""
    parse = udf(lambda sentence: None if sentence is None else str(parser.parse(sentence)), StringType())
    return frame.withColumn("parse", parse(frame[column]))


if __name__ == "__main__":
    spark = SparkSession.builder.getOrCreate()
    with_parses(spark.read.text(sys.argv[1]), "value", Parser()).write.json(sys.argv[2])
