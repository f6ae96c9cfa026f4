"""Run the built-in models and BLLIP side by side on masc dev, and print tables of docs/performance.md.

    pip install setuptools wheel six matplotlib && pip install --no-build-isolation bllipparser
    COLLINS_DATA=path/to/data python benches/speed.py [speeds] [options] [limits] [--plot docs/speed.svg]

Speed is sentences per CPU second on one thread, after loading. The command needs the cargo feature `encoder`.
"""

import json
import statistics
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from common import Run, arguments, data_folder, evaluate, lines, run, table, write

EFFORTS = [0.1, 0.3, 1, 3, 10]
# BLLIP is timed on one sentence in this many.
SAMPLE = 8
ROUNDS = 11


def bllip(model: str, sentences: str) -> None:
    """Runs in a process of its own, so that its memory can be measured."""
    from bllipparser import RerankingParser

    parser = RerankingParser()
    parser.load_parser_model(model, nbest=1)
    for sentence in lines(Path(sentences)):
        began = time.process_time()
        parses = parser.parse(sentence.split(" "), rerank=False)
        print(json.dumps([time.process_time() - began, str(parses[0].ptb_parse) if parses else ""]))


@dataclass(frozen=True)
class Point:
    speed: float
    f1: float
    megabytes: float


class Bench:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder, self.data = binary, folder, data_folder()
        self.dev, self.gold = lines(self.data / "masc/dev.tok"), self.data / "masc/dev.mrg"
        self.sample = self.dev[::SAMPLE]

    def parse(self, options: str, sentences: list[str], threads: int = 1) -> Run:
        file = write(self.folder / "input.tok", sentences)
        model = [] if "--model" in options else ["--model", "builtin:2"]
        return run(
            self.binary, "parse", "--input", "tokens", "--threads", threads, *model, *options.split(), file
        )

    def in_turn(self, options: list[str], sentences: list[str], rounds: int) -> list[tuple[float, Run]]:
        """For each of the options, a run and its median CPU seconds, less those of only loading the model.

        They take turns, so that a slow spell of the machine falls on all alike.
        """
        done = [[(self.parse(own, sentences), self.parse(own, [])) for own in options] for _ in range(rounds)]
        return [
            (statistics.median(whole.cpu - idle.cpu for whole, idle in runs), runs[0][0])
            for runs in zip(*done, strict=True)
        ]

    def points(self, options: dict[str, str], rounds: int) -> dict[str, Point]:
        timed = self.in_turn(list(options.values()), self.dev, rounds)
        return {
            name: Point(
                len(self.dev) / seconds, evaluate(self.binary, self.gold, done.output)["f1"], done.megabytes
            )
            for name, (seconds, done) in zip(options, timed, strict=True)
        }

    def peer(self) -> Point:
        with tarfile.open(self.data / "peers/bllip-masc.tar.xz") as archive:
            archive.extractall(self.folder / "bllip", filter="data")
        model = next((self.folder / "bllip").rglob("terms.txt")).parent
        done = run(sys.executable, __file__, "bllip", model, write(self.folder / "sample.tok", self.sample))
        times = [float(json.loads(line)[0]) for line in done.output.splitlines()]
        f1 = evaluate(
            self.binary, self.gold, (self.data / "peers/masc-dev.bllip.mrg").read_text(encoding="utf-8")
        )["f1"]
        return Point(len(times) / sum(times), f1, done.megabytes)

    def options(self) -> Iterator[list[str]]:
        for model in ("builtin:2", "best"):
            options = [f"--model {model} {added}" for added in ("", "--full", "--confidence")]
            plain, *more = (seconds for seconds, _ in self.in_turn(options, self.dev, ROUNDS))
            yield [f"`{model}`", *(f"{seconds / plain:.2f}" for seconds in more)]

    def limits(self) -> Iterator[list[str]]:
        longest = sorted(self.dev, key=lambda sentence: sentence.count(" "))[-4:]
        joined = " ; ".join(sentence.removesuffix(" .") for sentence in longest)
        for name, sentence in [
            ("the longest dev sentence", longest[-1]),
            ("the four longest, joined", joined),
        ]:
            seconds = self.in_turn([""], [sentence] * 20, 3)[0][0] / 20
            yield [f"{name}: {sentence.count(' ') + 1} tokens", f"{1000 * seconds:.0f} ms"]
        for word in (",", "buffalo", "that"):
            done = self.parse("", [" ".join([word] * 400)])
            yield [f"`{word}` 400 times, loading included", f"{done.wall:.2f} s, {done.megabytes:.0f} MB"]
        done = self.parse("-o /dev/null", self.dev * 660, threads=2)
        yield ["a million sentences on two threads", f"{done.wall:.0f} s, {done.megabytes:.0f} MB"]


def plot(points: dict[str, Point], efforts: dict[float, Point], path: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "collins"})
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    axes.plot(
        [p.speed for p in efforts.values()],
        [p.f1 for p in efforts.values()],
        ".-",
        label="Model 2, --effort 10 to 0.1",
    )
    for name, point in points.items():
        axes.plot(point.speed, point.f1, "o", label=name.replace("`", ""))
    axes.set(xscale="log", xlabel="sentences per CPU second", ylabel="F1 on masc dev")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def speeds(bench: Bench, path: str | None) -> None:
    peer = bench.peer()
    slow = bench.points({"Model 2, `--search pure`": "--search pure", "`large`": "--model large"}, rounds=1)
    models = {f"Model {number}": f"--model builtin:{number}" for number in (1, 2, 3)} | {
        "`best`": "--model best"
    }
    names = {effort: "Model 2" if effort == 1 else f"Model 2, `--effort {effort}`" for effort in EFFORTS}
    fast = bench.points(models | {name: f"--effort {effort}" for effort, name in names.items()}, ROUNDS)
    points = {"BLLIP, first stage": peer} | slow | fast
    rows = (
        [name, f"{p.speed:,.1f}", f"{p.speed / peer.speed:,.0f}", f"{p.f1:.2f}", f"{p.megabytes:.0f}"]
        for name, p in points.items()
    )
    table(["parser", "sentences/s", "× BLLIP", "F1", "peak MB"], rows)
    if path:
        efforts = {effort: points[name] for effort, name in names.items()}
        plot({name: point for name, point in points.items() if "--effort" not in name}, efforts, path)


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("tables", nargs="*", default=["speeds", "options", "limits"])
    options.add_argument("--plot", metavar="FILE", help="draw F1 against speed")
    args = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args.binary, Path(folder))
        if "options" in args.tables:
            table(["time, against a plain parse", "`--full`", "`--confidence`"], bench.options())
        if "limits" in args.tables:
            table(["", "measured"], bench.limits())
        # A child's peak memory is at least this process's, which the plot's libraries swell.
        if "speeds" in args.tables:
            speeds(bench, args.plot)


if __name__ == "__main__":
    if sys.argv[1:2] == ["bllip"]:
        bllip(*sys.argv[2:])
    else:
        main()
