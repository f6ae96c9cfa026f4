"""Print the Markdown table of F1 from the treebank PCFG up to Model 3.

    COLLINS_DATA=path/to/data python benches/ladder.py

Each parser is trained on a corpus's train.mrg, parses its dev.tok with `--input tokens`, and is
scored against its dev.mrg by `collins eval`.
"""

import tempfile
from pathlib import Path

from common import arguments, data_folder, evaluate, run, table

RUNGS = [
    ("treebank PCFG", "pcfg train"),
    ("with parent annotation", "pcfg train --parent"),
    ("and Markov rules", "pcfg train --parent --markov 2"),
    *((f"Model {number}", f"train --model {number}") for number in (1, 2, 3)),
]


def score(binary: str, train: str, corpus: Path) -> str:
    parse = "pcfg parse --grammar" if train.startswith("pcfg") else "parse --model"
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "model")
        run(binary, *train.split(), "-o", model, corpus / "train.mrg")
        parses = run(binary, *parse.split(), model, "--input", "tokens", corpus / "dev.tok").output
    return f"{evaluate(binary, corpus / 'dev.mrg', parses)['f1']:.1f}"


def main() -> None:
    options = arguments(__doc__)
    options.add_argument(
        "--corpora", nargs="+", default=["wsj-sample", "masc"], help="folders of COLLINS_DATA"
    )
    args, data = options.parse_args(), data_folder()
    rows = (
        [f"{name}: `{train}`", *(score(args.binary, train, data / corpus) for corpus in args.corpora)]
        for name, train in RUNGS
    )
    table(["parser", *args.corpora], rows)


if __name__ == "__main__":
    main()
