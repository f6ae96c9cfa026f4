"""Train on sections 02 to 21 of the Wall Street Journal treebank, score section 23, and print the
result beside the published figures. The treebank needs a licence from the LDC.

    python benches/wsj.py path/to/treebank_3/parsed/mrg/wsj [--rerank]

The input is the bare words: the tagger is trained on the same sections.
"""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import arguments, evaluate, run, table

# Precision, recall and F1: Collins's thesis (1999), and Charniak and Johnson (2005).
PUBLISHED = {
    "--model 1": "87.7 / 87.5 / 87.6",
    "--model 2": "88.3 / 88.1 / 88.2",
    "--model 3": "88.3 / 88.0 / 88.2",
    "--history 2 --grandparent --rerank": "- / - / 91.0",
}


def rows(binary: str, sections: list[Path], test: Path, rerank: bool) -> Iterator[list[str]]:
    for options, published in PUBLISHED.items():
        if rerank or "--rerank" not in options:
            with tempfile.TemporaryDirectory() as folder:
                run(binary, "train", *options.split(), "-o", Path(folder, "model"), *sections)
                files = sorted(path for path in test.iterdir() if ".mrg" in path.name.lower())
                parses = run(
                    binary, "parse", "--model", Path(folder, "model"), "--input", "trees", *files
                ).output
            score = evaluate(binary, test, parses)
            yield [
                f"`{options}`",
                " / ".join(f"{score[name]:.1f}" for name in ("precision", "recall", "f1")),
                published,
            ]


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("wsj", type=Path, help="the folder that holds the sections 00 to 24")
    options.add_argument("--rerank", action="store_true", help="train a reranker too, which takes minutes")
    args = options.parse_args()
    *sections, test = (args.wsj / f"{number:02}" for number in [*range(2, 22), 23])
    if missing := [str(section) for section in [*sections, test] if not section.is_dir()]:
        sys.exit(f"these sections are missing: {', '.join(missing)}")
    table(["LP / LR / F1", "collins", "published"], rows(args.binary, sections, test, args.rerank))


if __name__ == "__main__":
    main()
