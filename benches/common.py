"""What the benchmarks share: running the command, scoring parses, and printing tables."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    output: str
    wall: float
    cpu: float
    megabytes: float


def run(*command: object) -> Run:
    """Runs a command to its end, and gives up if it fails."""
    words = [str(word) for word in command]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        child = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        wall = time.perf_counter() - began
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode != 0:
            sys.exit(f"{' '.join(words)} failed:\n{errors.read().decode()}")
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return Run(
            output.read().decode(),
            wall,
            usage.ru_utime + usage.ru_stime,
            usage.ru_maxrss * bytes_per_unit / 1e6,
        )


def arguments(description: str | None) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    options.add_argument("--binary", default="target/release/collins", help="the collins command")
    return options


def data_folder() -> Path:
    if "COLLINS_DATA" not in os.environ:
        sys.exit("set COLLINS_DATA to the folder that holds the corpora")
    return Path(os.environ["COLLINS_DATA"])


def lines(path: Path) -> list[str]:
    return path.read_text(encoding="utf-8").removesuffix("\n").split("\n")


def write(path: Path, rows: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(f"{row}\n" for row in rows)
    return path


def evaluate(binary: str, gold: Path, parses: str, *options: object) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        parsed = Path(folder, "parsed.mrg")
        parsed.write_text(parses, encoding="utf-8")
        return dict(json.loads(run(binary, "eval", gold, parsed, "--json", *options).output))


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, each row as soon as it is ready."""
    print(f"\n| {' | '.join(map(str, header))} |\n|---{'|---:' * (len(header) - 1)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
