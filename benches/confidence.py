"""Measure how well `--confidence` is calibrated on masc dev, and draw it.

    COLLINS_DATA=path/to/data python benches/confidence.py [--plot docs/confidence.svg]

A bracket is right if the gold tree has it, as `collins eval` counts brackets. The expected calibration error
is the gap between mean confidence and share right in each of ten bins, weighted by the bins' sizes.
"""

import json
import re
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from common import arguments, data_folder, lines, run, table

PUNCTUATION = {",", ":", ".", "``", "''"}
BINS = 10

Bracket = tuple[str, int, int]


@dataclass(frozen=True)
class Bin:
    count: int
    confidence: float
    right: float


def scored_label(label: str) -> str:
    category = re.split("[-=]", label)[0]
    return "ADVP" if category == "PRT" else category


def read_gold(line: str) -> tuple[Counter[Bracket], list[int]]:
    """The brackets below the root, and for each token how many scored words come before it."""
    brackets, scored, open_phrases = Counter[Bracket](), [], []
    for tag, label in re.findall(r"\((\S+) [^\s()]+\)|\(([^\s()]+)|\)", line.strip()[1:-1]):
        if tag:
            if tag != "-NONE-":
                scored.append(tag not in PUNCTUATION)
        elif label:
            open_phrases.append((scored_label(label), sum(scored)))
        else:
            label, start = open_phrases.pop()
            brackets[label, start, sum(scored)] += 1
    return brackets, [0, *accumulate(map(int, scored))]


def phrases(node: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for child in node["children"]:
        if child["children"]:
            yield child
            yield from phrases(child)


def judge(binary: str, model: str) -> list[tuple[float, bool]]:
    masc = data_folder() / "masc"
    options = ["--model", f"builtin:{model}", "--input", "tokens", "--confidence", "--format", "json"]
    parses = run(binary, "parse", *options, masc / "dev.tok").output.splitlines()
    judged = []
    for parse, line in zip(parses, lines(masc / "dev.mrg"), strict=True):
        gold, positions = read_gold(line)
        for phrase in phrases(json.loads(parse)["tree"]):
            start, end = positions[phrase["start"]], positions[phrase["end"]]
            if start < end:
                bracket = (scored_label(phrase["label"]), start, end)
                judged.append((phrase["confidence"], gold[bracket] > 0))
                gold[bracket] -= 1
    return judged


def into_bins(judged: list[tuple[float, bool]]) -> list[Bin]:
    bins = []
    for place in range(BINS):
        own = [pair for pair in judged if min(int(pair[0] * BINS), BINS - 1) == place]
        if own:
            bins.append(Bin(len(own), *(statistics.fmean(column) for column in zip(*own, strict=True))))
    return bins


def plot(curves: dict[str, list[Bin]], path: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "collins"})
    figure = Figure(figsize=(4.5, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], ":", color="gray")
    for model, bins in curves.items():
        shown = [one for one in bins if one.count >= 30]
        axes.plot([one.confidence for one in shown], [one.right for one in shown], ".-", label=model)
    axes.set(xlabel="confidence", ylabel="share of brackets that are right")
    axes.grid(alpha=0.3)
    axes.legend(title="--model")
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("--models", nargs="+", default=["2", "best", "large"], help="built-in models")
    options.add_argument("--plot", metavar="FILE", help="draw the bins that have 30 brackets or more")
    args = options.parse_args()
    curves = {model: into_bins(judge(args.binary, model)) for model in args.models}
    rows = []
    for model, bins in curves.items():
        count, top = sum(one.count for one in bins), bins[-1]
        error = sum(one.count * abs(one.confidence - one.right) for one in bins) / count
        rows.append([f"`{model}`", f"{100 * error:.1f}", f"{top.count / count:.0%}", f"{top.right:.1%}"])
    table(["model", "calibration error, in points", "brackets at 0.9 or more", "of those, right"], rows)
    if args.plot:
        plot(curves, args.plot)


if __name__ == "__main__":
    main()
