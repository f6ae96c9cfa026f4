"""Print the Markdown table of F1 from the treebank PCFG up to Model 3.

    COLLINS_DATA=path/to/data python benches/ladder.py

Each parser is trained on a corpus's train.mrg, parses its dev.tok with `--input tokens`, and is
scored against its dev.mrg by `collins eval`. Models 1 to 3 give their own answers, by
`--search pure`. A plain grammar's size is its number of rules, not counting those that give one word.
"""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from common import arguments, data_folder, evaluate, lines, run, table


@dataclass(frozen=True)
class Rung:
    name: str
    train: str
    compact: str | None = None

    @property
    def is_plain(self) -> bool:
        return self.train.startswith("pcfg")


RUNGS = [
    Rung("treebank PCFG", "pcfg train"),
    Rung("fully compacted", "pcfg train", "pcfg compact"),
    Rung("or keeping likelier rules", "pcfg train", "pcfg compact --keep-likelier"),
    Rung("but no rare ones", "pcfg train", "pcfg compact --keep-likelier --min-count 2"),
    Rung("with parent annotation", "pcfg train --parent"),
    Rung("and Markov rules", "pcfg train --parent --markov 2"),
    *(Rung(f"Model {number}", f"train --model {number}") for number in (1, 2, 3)),
]


def size(grammar: Path) -> int:
    rules = [line.split("\t") for line in lines(grammar) if "\t" in line]
    symbols = {lhs for lhs, _, _ in rules}
    return sum(" " in rhs or rhs == f"[{lhs}]" or rhs in symbols and rhs != lhs for lhs, rhs, _ in rules)


def measure(binary: str, rung: Rung, corpus: Path) -> list[str]:
    """The F1, and the size of a plain grammar."""
    parse = "pcfg parse --grammar" if rung.is_plain else "parse --search pure --model"
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model")
        run(binary, *rung.train.split(), "-o", model, corpus / "train.mrg")
        if rung.compact:
            run(binary, *rung.compact.split(), "--grammar", model, "-o", model)
        rules = f"{size(model):,}" if rung.is_plain else ""
        parses = run(binary, *parse.split(), model, "--input", "tokens", corpus / "dev.tok").output
    return [f"{evaluate(binary, corpus / 'dev.mrg', parses)['f1']:.1f}", rules]


def row(binary: str, rung: Rung, corpora: list[Path]) -> list[str]:
    cells = [f"{rung.name}: `{rung.compact or rung.train}`"]
    for corpus in corpora:
        cells += measure(binary, rung, corpus)
    return cells


def main() -> None:
    options = arguments(__doc__)
    options.add_argument(
        "--corpora", nargs="+", default=["wsj-sample", "masc"], help="folders of COLLINS_DATA"
    )
    options.add_argument("--plain", action="store_true", help="measure only the plain grammars")
    args, data = options.parse_args(), data_folder()
    corpora = [data / corpus for corpus in args.corpora]
    header = ["parser"]
    for corpus in args.corpora:
        header += [f"{corpus} F1", "rules"]
    table(header, (row(args.binary, rung, corpora) for rung in RUNGS if rung.is_plain or not args.plain))


if __name__ == "__main__":
    main()
