"""Run this build beside the release caacbce, with AVX2 alone and with the widest vectors.

    benches/release.sh FOLDER
    COLLINS_DATA=path/to/data python benches/release.py FOLDER [parsing] [training] [reranker]

The two take turns, and each counts with its median. `reranker` takes over half an hour.
"""

import os
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Run, arguments, data_folder, evaluate, lines, run, table, write

ROUNDS = 21


def row(name: str, values: list[float], digits: int) -> list[str]:
    old, new = values
    return [name, f"{old:,.{digits}f}", f"{new:,.{digits}f}", f"{new / old:.2f}"]


class Bench:
    def __init__(self, binaries: list[str], folder: Path) -> None:
        self.binaries, self.folder, self.masc = binaries, folder, data_folder() / "masc"

    def in_turn(self, *words: object) -> list[tuple[Run, ...]]:
        """Each binary's runs."""
        rounds = [[run(binary, *words) for binary in self.binaries] for _ in range(ROUNDS)]
        return list(zip(*rounds, strict=True))

    def parsing(self) -> Iterator[list[str]]:
        dev = lines(self.masc / "dev.tok")
        files = [write(self.folder / "none.tok", []), self.masc / "dev.tok"]
        for model in ("builtin:2", "best"):
            parse = ["parse", "--model", model, "--input", "tokens"]
            empty, whole = (self.in_turn(*parse, "--threads", 1, file) for file in files)
            speeds = [
                len(dev)
                / (statistics.median(one.cpu for one in runs) - statistics.median(one.cpu for one in idle))
                for runs, idle in zip(whole, empty, strict=True)
            ]
            yield row(f"`{model}`, sentences/s", speeds, 0)
            first = self.in_turn(*parse, "--text", "The dog barked at the mailman .")
            yield row(
                f"`{model}`, first answer, s",
                [statistics.median(one.wall for one in runs) for runs in first],
                3,
            )

    def train(self, place: int, *words: object) -> Run:
        return run(self.binaries[place], "train", "-o", self.folder / f"model{place}", *words)

    def f1(self, place: int) -> float:
        binary, model = self.binaries[place], self.folder / f"model{place}"
        parses = run(binary, "parse", "--model", model, "--input", "tokens", self.masc / "dev.tok").output
        return float(evaluate(self.binaries[-1], self.masc / "dev.mrg", parses)["f1"])

    def training(self) -> Iterator[list[str]]:
        for times in (1, 10):
            runs = [self.train(place, *[self.masc / "train.mrg"] * times) for place in (0, 1)]
            yield row(f"training on masc × {times}, CPU s", [one.cpu for one in runs], 0)
            yield row("its peak MB", [one.megabytes for one in runs], 0)

    def reranker(self) -> Iterator[list[str]]:
        options = ["--history", 2, "--grandparent", "--rerank", self.masc / "train.mrg"]
        yield row("`train --rerank`, CPU s", [self.train(place, *options).cpu for place in (0, 1)], 0)
        yield row("its F1", [self.f1(place) for place in (0, 1)], 2)


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("release", type=Path, help="the folder that release.sh built in")
    options.add_argument("tables", nargs="*", default=["parsing", "training", "reranker"])
    options.add_argument("--vectors", nargs="+", choices=["avx2", "widest"], default=["avx2", "widest"])
    args = options.parse_args()
    for vectors in args.vectors:
        os.environ["COLLINS_VECTORS"] = vectors
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench([str(args.release / vectors), args.binary], Path(folder))
            rows = (row for name in args.tables for row in getattr(bench, name)())
            table([vectors, "caacbce", "this build", "ratio"], rows)


if __name__ == "__main__":
    main()
