"""What suggested head rules are worth: F1 of Model 2 on dev, from tokens, under each set of rules.

COLLINS_DATA=... python3 benches/head_rules.py
"""

import tempfile
from pathlib import Path

from common import arguments, data_folder, evaluate, run, table

SHIPPED = {"keyaki": "keyaki", "masc": "penn", "craft": "penn", "wsj-sample": "penn"}
RULES = ["left", "right", "suggested", "shipped"]


def f1(binary: str, corpus: str, kind: str) -> str:
    folder = data_folder() / corpus
    with tempfile.TemporaryDirectory() as work:
        model = Path(work, "model.collins")
        rules: str | Path = SHIPPED[corpus] if kind == "shipped" else kind
        if kind == "suggested":
            rules = Path(work, "suggested.toml")
            run(binary, "heads", "--suggest", "-o", rules, folder / "train.mrg")
        run(binary, "train", "--head-rules", rules, "-o", model, folder / "train.mrg")
        parses = run(binary, "parse", "--model", model, "--input", "tokens", folder / "dev.tok").output
    score = evaluate(binary, folder / "dev.mrg", parses, "--head-rules", SHIPPED[corpus])
    return f"{score['f1']:.1f}"


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("--corpora", nargs="+", choices=list(SHIPPED), default=["keyaki", "masc"])
    options.add_argument("--rules", nargs="+", choices=RULES, default=RULES)
    args = options.parse_args()
    rows = ([corpus, *(f1(args.binary, corpus, kind) for kind in args.rules)] for corpus in args.corpora)
    table(["corpus", *args.rules], rows)


if __name__ == "__main__":
    main()
