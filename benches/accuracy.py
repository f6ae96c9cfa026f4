"""Print the tables of docs/accuracy.md.

    COLLINS_DATA=path/to/data python benches/accuracy.py [models] [beam] [case] [reranker]

Each model is trained on a corpus's train.mrg, and scored on its dev sentences.
"""

import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from common import arguments, data_folder, evaluate, lines, run, table, write

RICH = "--history 2 --grandparent"


class Bench:
    def __init__(self, binary: str, corpora: list[str], folder: Path) -> None:
        self.binary, self.corpora, self.folder, self.data = binary, corpora, folder, data_folder()

    def model(self, corpus: str, options: str) -> Path:
        """Trains the model, unless the folder has it already."""
        path = self.folder / f"{corpus}{options.replace(' ', '')}.collins"
        if not path.exists():
            rules = "keyaki" if corpus == "keyaki" else "penn"
            train = self.data / corpus / "train.mrg"
            done = run(self.binary, "train", "--head-rules", rules, *options.split(), "-o", path, train)
            print(f"trained {path.name} in {done.wall:.1f} s and {done.megabytes:.0f} MB", file=sys.stderr)
        return path

    def parse(self, corpus: str, train: str, options: str, sentences: Path | None = None) -> str:
        kind = "tagged" if "tagged" in options else "tok"
        sentences = sentences or self.data / corpus / f"dev.{kind}"
        return run(
            self.binary, "parse", "--model", self.model(corpus, train), *options.split(), sentences
        ).output

    def score(self, corpus: str, parses: str) -> dict[str, Any]:
        return evaluate(self.binary, self.data / corpus / "dev.mrg", parses)

    def row(self, name: str, train: str, options: str) -> list[str]:
        return [name, *(f"{self.score(c, self.parse(c, train, options))['f1']:.2f}" for c in self.corpora)]

    def models(self) -> Iterator[list[str]]:
        for kind in ("tagged", "tokens"):
            for number in (1, 2, 3):
                yield self.row(f"Model {number}, {kind}", f"--model {number}", f"--input {kind}")
            yield self.row(f"Model 2, {kind}, Witten-Bell", "--smoothing witten-bell", f"--input {kind}")
            traces = (
                self.score(c, self.parse(c, "--model 3", f"--input {kind}"))["traces"] for c in self.corpora
            )
            yield [
                f"Model 3's traces, {kind}",
                *(f"{found['f1']:.1f}" if found["gold"] else "" for found in traces),
            ]

    def beam(self) -> Iterator[list[str]]:
        yield self.row("Model 2, tagged, `--search beam`", "--model 2", "--input tagged --search beam")

    def case(self) -> Iterator[list[str]]:
        changes: dict[str, Callable[[str], str]] = {
            "as written": str,
            "no capital at the start": lambda line: line[:1].lower() + line[1:],
            "all lower case": lambda line: line.lower().replace("-lrb-", "(").replace("-rrb-", ")"),
            "ALL CAPS": str.upper,
        }
        for name, change in changes.items():
            row = [name]
            for corpus in self.corpora:
                changed = write(self.folder / "case.tok", map(change, lines(self.data / corpus / "dev.tok")))
                # The scorer compares the words, so both sides are put in one case.
                gold = write(self.folder / "case.mrg", map(str.upper, lines(self.data / corpus / "dev.mrg")))
                parses = self.parse(corpus, "--model 2", "--input tokens", changed).upper()
                row.append(f"{evaluate(self.binary, gold, parses)['f1']:.2f}")
            yield row

    def oracle(self, corpus: str, train: str) -> str:
        """The F1 if each sentence got the one of its 50 best trees that has the fewest errors."""
        found = self.parse(corpus, train, "--input tokens -k 50 --format json").splitlines()
        lists = [
            [other["ptb"] for other in parse["alternatives"]] or [parse["ptb"]]
            for parse in map(json.loads, found)
        ]
        gold = lines(self.data / corpus / "dev.mrg")
        repeated = write(
            self.folder / "gold.mrg", (tree for tree, trees in zip(gold, lists, strict=True) for _ in trees)
        )
        scores = evaluate(
            self.binary, repeated, "".join(f"{tree}\n" for trees in lists for tree in trees), "--sentences"
        )
        counts = iter(scores["by_sentence"])
        best = [
            min((next(counts) for _ in trees), key=lambda c: c["given"] - 2 * c["matched"]) for trees in lists
        ]
        return f"{200 * sum(c['matched'] for c in best) / sum(c['gold'] + c['given'] for c in best):.2f}"

    def reranker(self) -> Iterator[list[str]]:
        for train in ("--model 2", "--history 2", "--grandparent", RICH):
            yield self.row(f"`{train}`", train, "--input tokens")
        full = f"{RICH} --rerank"
        yield self.row("and `--rerank`, parsed with `--no-rerank`", full, "--input tokens --no-rerank")
        yield self.row("and with the reranker", full, "--input tokens")
        yield ["oracle of the 50 best", *(self.oracle(corpus, full) for corpus in self.corpora)]


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("tables", nargs="*", default=["models", "beam", "case", "reranker"])
    options.add_argument(
        "--corpora", nargs="+", default=["wsj-sample", "masc", "craft"], help="folders of COLLINS_DATA"
    )
    options.add_argument(
        "--models", type=Path, help="a folder to keep the trained models in, and reuse them from"
    )
    args = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.binary, args.corpora, args.models or Path(folder))
        tables = {"models": bench.models, "beam": bench.beam, "case": bench.case, "reranker": bench.reranker}
        for name in args.tables:
            table(["F1", *args.corpora], tables[name]())


if __name__ == "__main__":
    main()
