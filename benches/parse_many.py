"""Compare Python's `parse_many` with `collins parse`, on all cores.

    pip install . && COLLINS_DATA=path/to/data python benches/parse_many.py

Both take masc's training sentences as tokens, and give brackets. They take turns, and neither time
has the opening of the model.
"""

import statistics
import tempfile
import time
from pathlib import Path

from collins_parser import Parser, read_trees
from common import arguments, data_folder, run, table, write

ROUNDS = 5


def python_seconds(sentences: list[list[str]]) -> float:
    parser = Parser()
    began = time.perf_counter()
    for parse in parser.parse_many(sentences):
        str(parse)
    return time.perf_counter() - began


def command_seconds(binary: str, file: Path) -> float:
    command = [binary, "parse", "--model", "builtin:2", "--input", "tokens"]
    return run(*command, file).wall - run(*command, "--text", "Hello .").wall


def main() -> None:
    args = arguments(__doc__).parse_args()
    sentences = [tree.words() for tree in read_trees(data_folder() / "masc/train.mrg")]
    with tempfile.TemporaryDirectory() as folder:
        file = write(Path(folder, "train.tok"), map(" ".join, sentences))
        rounds = [(python_seconds(sentences), command_seconds(args.binary, file)) for _ in range(ROUNDS)]
    python, command = (len(sentences) / statistics.median(times) for times in zip(*rounds, strict=True))
    table(
        ["sentences/s of `parse_many`", "of the command", "share"],
        [[f"{python:,.0f}", f"{command:,.0f}", f"{python / command:.0%}"]],
    )


if __name__ == "__main__":
    main()
