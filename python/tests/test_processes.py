import multiprocessing
import runpy
import sys

import pytest
from conftest import ROOT, SENTENCES
from pyspark.sql import SparkSession


def parse_all(parser):
    return list(parser.parse_many(SENTENCES))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_multiprocessing_after_a_parse(method, parser, toy):
    expected = [parse_all(parser), parse_all(toy)]
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(parse_all, [parser, toy]).get(timeout=120) == expected


def test_the_spark_recipe_gives_what_the_command_gives(parser, from_command, monkeypatch):
    monkeypatch.setenv("PYSPARK_PYTHON", sys.executable)
    monkeypatch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
    with_parses = runpy.run_path(str(ROOT / "python" / "examples" / "spark.py"))["with_parses"]
    spark = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false").getOrCreate()
    try:
        frame = spark.createDataFrame(list(enumerate([*SENTENCES, None])), "id int, text string").repartition(
            4
        )
        assert [row.parse for row in sorted(with_parses(frame, "text", parser).collect())] == [
            *from_command,
            None,
        ]
    finally:
        spark.stop()
