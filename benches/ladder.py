"""Print the Markdown table of F1 from the treebank PCFG up to Model 3.

    COLLINS_DATA=path/to/data python benches/ladder.py --binary target/release/collins

Each parser is trained on a corpus's train.mrg, parses its dev.tok with `--input tokens`, and is
scored against its dev.mrg by `collins eval`. Progress goes to standard error.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Rung:
    name: str
    train: str
    parse: str


def grammar(name: str, options: str) -> Rung:
    return Rung(name, f"pcfg train {options}".strip(), "pcfg parse --grammar")


GRAMMARS = [
    grammar("treebank PCFG", ""),
    grammar("with parent annotation", "--parent"),
    grammar("and Markov rules", "--parent --markov 2"),
]
MODELS = [Rung(f"Model {number}", f"train --model {number}", "parse --model") for number in (1, 2, 3)]


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return done.stdout


def sample(source: Path, every: int, folder: Path) -> Path:
    copy = folder / source.name
    copy.write_bytes(b"".join(source.read_bytes().splitlines(keepends=True)[::every]))
    return copy


def score(binary: str, rung: Rung, corpus: Path, every: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model, parsed = folder / "model", folder / "parsed.mrg"
        tokens, gold = (sample(corpus / file, every, folder) for file in ("dev.tok", "dev.mrg"))
        run(binary, *rung.train.split(), "-o", model, corpus / "train.mrg")
        began = time.perf_counter()
        run(binary, *rung.parse.split(), model, "--input", "tokens", "-o", parsed, tokens)
        seconds = time.perf_counter() - began
        f1 = float(json.loads(run(binary, "eval", gold, parsed, "--json"))["f1"])
    print(f"{corpus.name}, {rung.name}: F1 {f1:.2f}, parsed in {seconds:.1f} s", file=sys.stderr)
    return f1


def main() -> None:
    options = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    options.add_argument("--binary", default="target/release/collins", help="the collins command")
    options.add_argument(
        "--corpora", nargs="+", default=["wsj-sample", "masc"], help="folders of COLLINS_DATA"
    )
    options.add_argument(
        "--every", type=int, default=1, metavar="N", help="parse only every Nth dev sentence"
    )
    options.add_argument("--grammars-only", action="store_true", help="leave out Models 1, 2 and 3")
    args = options.parse_args()
    if "COLLINS_DATA" not in os.environ:
        options.error("set COLLINS_DATA to the folder that holds the corpora")
    if args.every < 1:
        options.error("--every must be at least 1")
    data = Path(os.environ["COLLINS_DATA"])

    rows = [["parser", "trained by", *args.corpora], ["---", "---", *("---:" for _ in args.corpora)]]
    for rung in GRAMMARS if args.grammars_only else GRAMMARS + MODELS:
        scores = [score(args.binary, rung, data / corpus, args.every) for corpus in args.corpora]
        rows.append([rung.name, f"`{rung.train}`", *(f"{f1:.1f}" for f1 in scores)])
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
