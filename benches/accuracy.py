"""Print the tables of docs/accuracy.md.

    COLLINS_DATA=path/to/data python benches/accuracy.py [TABLE...]

But for the built-in ones, each model is trained on a corpus's train.mrg, and scored on its dev sentences.
`builtin`, `gaps`, `silver` and `encoder` need the cargo feature `encoder`, and the last two take an hour each.
"""

import json
import re
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from common import arguments, data_folder, evaluate, lines, run, table, write

RICH = "--history 2 --grandparent"
NUMBERS = {1: "--model 1", 2: "", 3: "--model 3"}
TABLES = ["builtin", "gaps", "models", "distance", "words", "full", "case", "reranker", "silver", "encoder"]

# A header, and then the rows.
Table = Iterator[list[str]]


class Bench:
    def __init__(self, binary: str, corpora: list[str], folder: Path) -> None:
        self.binary, self.corpora, self.folder, self.data = binary, corpora, folder, data_folder()

    def model(self, corpus: str, options: str) -> Path | str:
        """Trains the model, unless the folder has it already. All without a reranker share a network."""
        if options.startswith("builtin:"):
            return options
        path = self.folder / f"{corpus}{re.sub(r'[ /]', '', options)}.collins"
        if not path.exists():
            words: list[object] = ["--head-rules", "keyaki" if corpus == "keyaki" else "penn"]
            if options and not re.search("--rerank|--encoder|--silver", options):
                words += ["--network", self.model(corpus, "")]
            done = run(
                self.binary, "train", *words, *options.split(), "-o", path, self.data / corpus / "train.mrg"
            )
            print(f"trained {path.name} in {done.cpu:.0f} CPU s and {done.megabytes:.0f} MB", file=sys.stderr)
        return path

    def parse(self, corpus: str, train: str, options: str = "", sentences: Path | None = None) -> str:
        words = options.split() if "--input" in options else ["--input", "tokens", *options.split()]
        sentences = sentences or self.data / corpus / ("dev.tagged" if "tagged" in words else "dev.tok")
        return run(self.binary, "parse", "--model", self.model(corpus, train), *words, sentences).output

    def score(self, corpus: str, parses: str) -> dict[str, Any]:
        return evaluate(self.binary, self.data / corpus / "dev.mrg", parses)

    def f1(self, corpus: str, train: str, options: str = "") -> str:
        return f"{self.score(corpus, self.parse(corpus, train, options))['f1']:.2f}"

    def row(self, name: str, train: str, options: str = "") -> list[str]:
        return [name, *(self.f1(corpus, train, options) for corpus in self.corpora)]

    def tool(self, name: str, *words: object) -> str:
        return run(sys.executable, self.data.parent / "tools" / name, *words).output

    def marked(self, scorer: str, name: str, model: str, options: str) -> str:
        """The share of the file's marked sentences that come out right."""
        sentences = write(self.folder / "plain.tok", self.tool(scorer, self.data / name).splitlines())
        parses = write(self.folder / "plain.mrg", self.parse("masc", model, options, sentences).splitlines())
        return self.tool(scorer, self.data / name, parses).split()[-1]

    def distant_gaps(self, model: str, options: str) -> str:
        parses = write(self.folder / "gaps.mrg", self.parse("masc", model, options).splitlines())
        return self.tool("score_gaps.py", "--gold", self.data / "masc/dev.mrg", parses).split()[-1]

    def web_tags(self, model: str, options: str) -> str:
        rows = (line.split("\t") for line in lines(self.data / "web-text/dev.conllu"))
        gold = [row[4] for row in rows if row[0].isdigit()]
        leaves = re.findall(r"\(([^\s()]+) [^\s()]+ ?\)", self.parse("web-text", model, options))
        found = [tag for tag in leaves if tag != "-NONE-"]
        return f"{statistics.fmean(a == b for a, b in zip(gold, found, strict=True)):.1%}"

    def builtin(self) -> Table:
        yield ["model", "search", "masc", "wsj-sample", "web tags", "constructions", "everyday"]
        for search, names in (("pure", ["1", "2", "3"]), ("fast", ["1", "2", "3", "best", "large"])):
            for name in names:
                model, options = f"builtin:{name}", f"--search {search}"
                scores = (self.f1(corpus, model, options) for corpus in ("masc", "wsj-sample"))
                shares = (
                    self.marked("constructions.py", f"constructions/{file}.txt", model, options)
                    for file in ("dev", "everyday")
                )
                yield [f"`{name}`", f"`{search}`", *scores, self.web_tags(model, options), *shares]

    def gaps(self) -> Table:
        yield ["model", "sentences with the right gaps", "distant gaps in masc, F1"]
        for name, options in (("3", "--search pure"), ("3", ""), ("best", "--full"), ("large", "--full")):
            model = f"builtin:{name}"
            share = self.marked("score_gaps.py", "gaps/dev.txt", model, options)
            yield [f"`{name} {options}".strip() + "`", share, self.distant_gaps(model, options)]

    def models(self) -> Table:
        yield ["F1", *self.corpora]
        for search in ("pure", "fast"):
            for number, train in NUMBERS.items():
                yield self.row(f"Model {number}, `{search}`", train, f"--search {search}")
            yield self.row(f"Model 2, `{search}`, tagged", "", f"--search {search} --input tagged")
        yield self.row("Model 2, `fast`, Witten-Bell", "--smoothing witten-bell")
        traces = (self.score(corpus, self.parse(corpus, NUMBERS[3]))["traces"] for corpus in self.corpora)
        yield [
            "Model 3's traces, `fast`",
            *(f"{found['f1']:.1f}" if found["gold"] else "" for found in traces),
        ]

    def distance(self) -> Table:
        yield ["LR / LP", "no distance", "adjacency only", "adjacency and verb"]
        for corpus in self.corpora:
            for number in (1, 2):
                row = [f"{corpus}, Model {number}"]
                for part in (" --without distance", " --without verb", ""):
                    train = (NUMBERS[number] + part).strip()
                    score = self.score(corpus, self.parse(corpus, train, "--search pure --input tagged"))
                    row.append(f"{score['recall']:.1f} / {score['precision']:.1f}")
                yield row

    def words(self) -> Table:
        yield ["F1", *self.corpora]
        for part in ("bilexical", "words"):
            yield self.row(f"`--without {part}`", f"--without {part}", "--search pure --input tagged")

    def full(self) -> Table:
        yield ["F1", "function tags", "empty", "antecedents"]
        runs = [(f"`{name}` on masc", "masc", f"builtin:{name}") for name in ("2", "best", "large")]
        runs += [(f"Model 2 of {corpus}", corpus, "") for corpus in [*self.corpora, "keyaki"]]
        for name, corpus, train in runs:
            score = self.score(corpus, self.parse(corpus, train, "--full"))
            parts = (score[part] for part in ("function_tags", "empty", "antecedents"))
            yield [name, *(f"{part['f1']:.1f}" if part["gold"] else "" for part in parts)]

    def silver(self) -> Table:
        """Adapts to craft from its training sentences' words, without their trees."""
        yield ["Model 2, trained on", "F1 on craft"]
        parsed = self.folder / "craft-silver.mrg"
        if not parsed.exists():
            run(
                self.binary,
                "parse",
                "--model",
                "large",
                "--full",
                "-o",
                parsed,
                self.data / "craft/train.mrg",
            )
        for name, train in (("masc", ""), ("masc and the silver trees", f"--silver {parsed}")):
            parses = self.parse("masc", train, sentences=self.data / "craft/dev.tok")
            yield [name, f"{self.score('craft', parses)['f1']:.2f}"]

    def encoder(self) -> Table:
        yield ["Model 2 of keyaki", "F1"]
        for train in ("", "--encoder FacebookAI/xlm-roberta-base"):
            yield [f"`{train}`" if train else "by itself", self.f1("keyaki", train)]

    def case(self) -> Table:
        yield ["F1", *self.corpora, "masc, built-in `2`"]
        changes: dict[str, Callable[[str], str]] = {
            "as written": str,
            "no capital at the start": lambda line: line[:1].lower() + line[1:],
            "all lower case": lambda line: line.lower().replace("-lrb-", "(").replace("-rrb-", ")"),
            "ALL CAPS": str.upper,
        }
        for name, change in changes.items():
            row = [name]
            for corpus, train in [*((corpus, "") for corpus in self.corpora), ("masc", "builtin:2")]:
                changed = write(self.folder / "case.tok", map(change, lines(self.data / corpus / "dev.tok")))
                # The scorer compares the words, so both sides are put in one case.
                gold = write(self.folder / "case.mrg", map(str.upper, lines(self.data / corpus / "dev.mrg")))
                parses = self.parse(corpus, train, sentences=changed).upper()
                row.append(f"{evaluate(self.binary, gold, parses)['f1']:.2f}")
            yield row

    def oracle(self, corpus: str, train: str) -> str:
        """The F1 if each sentence got the one of its 50 best trees that has the fewest errors."""
        found = self.parse(corpus, train, "-k 50 --format json").splitlines()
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

    def reranker(self) -> Table:
        yield ["F1", *self.corpora]
        for train in ("--history 2", "--grandparent", RICH):
            yield self.row(f"`{train}`", train)
        full = f"{RICH} --rerank"
        yield self.row("and `--rerank`, parsed with `--no-rerank`", full, "--no-rerank")
        yield self.row("and with the reranker", full)
        yield ["oracle of the 50 best", *(self.oracle(corpus, full) for corpus in self.corpora)]


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("tables", nargs="*", default=TABLES, metavar="TABLE", help=", ".join(TABLES))
    options.add_argument(
        "--corpora", nargs="+", default=["wsj-sample", "masc", "craft"], help="folders of COLLINS_DATA"
    )
    options.add_argument(
        "--models", type=Path, help="a folder to keep the trained models in, and reuse them from"
    )
    args = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.binary, args.corpora, args.models or Path(folder))
        for name in args.tables:
            rows = getattr(bench, name)()
            table(next(rows), rows)


if __name__ == "__main__":
    main()
