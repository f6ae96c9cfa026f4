"""Load `collins serve` with paragraphs from many clients, and compare it with `collins parse`.

    COLLINS_DATA=path/to/data python benches/serve.py [--clients 16] [--seconds 60]

Both give JSON, on all cores, which the service shares with its clients. The command's time leaves out
opening the model. The run fails if a request is lost, or if Ctrl-C does not end the service cleanly.
"""

import gzip
import itertools
import json
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlsplit

from common import arguments, data_folder, run, table, write

# Memory is read this many times in a run.
READINGS = 6


@dataclass
class Tally:
    sentences: int = 0
    lost: int = 0
    latencies: list[float] = field(default_factory=list)


def read_paragraphs(count: int) -> list[str]:
    with gzip.open(data_folder() / "raw-text/journalism.txt.gz", "rt", encoding="utf-8") as file:
        return list(itertools.islice(filter(None, map(str.strip, file)), count))


def command_speed(binary: str, model: str, paragraphs: list[str]) -> float:
    """Sentences a second."""
    command = [binary, "parse", "--model", model, "--format", "json"]
    with tempfile.TemporaryDirectory() as folder:
        whole = run(*command, write(Path(folder, "text.txt"), (f"{text}\n" for text in paragraphs)))
    return whole.output.count("\n") / (whole.wall - run(*command, "--text", "Hello.").wall)


def client(address: str, paragraphs: list[str], end: float) -> Tally:
    """Sends the paragraphs round and round, on one connection."""
    tally, connection = Tally(), HTTPConnection(address, timeout=60)
    for body in itertools.cycle([json.dumps({"text": text}).encode() for text in paragraphs]):
        began = time.perf_counter()
        if began >= end:
            break
        try:
            connection.request("POST", "/parse", body)
            response = connection.getresponse()
            # Decoding the JSON would take the cores from the service.
            tally.sentences += response.read().count(b'{"tokens":')
            tally.lost += response.status != 200
        except (OSError, HTTPException):
            tally.lost += 1
            connection.close()
        tally.latencies.append(time.perf_counter() - began)
    return tally


def megabytes(service: "subprocess.Popen[str]") -> int:
    return round(int(run("ps", "-o", "rss=", "-p", service.pid).output) * 1024 / 1e6)


def main() -> None:
    options = arguments(__doc__)
    options.add_argument("--model", default="builtin:2")
    options.add_argument("--clients", type=int, default=16)
    options.add_argument("--seconds", type=float, default=60)
    options.add_argument("--paragraphs", type=int, default=8000, help="how many different ones to send")
    args = options.parse_args()
    paragraphs = read_paragraphs(args.paragraphs)
    of_command = command_speed(args.binary, args.model, paragraphs)

    command = [args.binary, "serve", "--model", args.model, "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as service:
        try:
            assert service.stdout
            address = urlsplit(service.stdout.readline()).netloc
            memory, began = [megabytes(service)], time.perf_counter()
            with ThreadPoolExecutor(args.clients) as threads:
                shares = [paragraphs[first :: args.clients] for first in range(args.clients)]
                clients = [threads.submit(client, address, share, began + args.seconds) for share in shares]
                for _ in range(READINGS):
                    time.sleep(args.seconds / READINGS)
                    memory.append(megabytes(service))
            seconds = time.perf_counter() - began
        finally:
            service.send_signal(signal.SIGINT)

    tallies = [each.result() for each in clients]
    latencies = [latency for tally in tallies for latency in tally.latencies]
    lost, speed = sum(tally.lost for tally in tallies), sum(tally.sentences for tally in tallies) / seconds
    percentiles = statistics.quantiles(latencies, n=100)
    table(
        [f"{args.clients} clients for {args.seconds:g} s", ""],
        [
            ["requests", f"{len(latencies):,}"],
            ["lost", lost],
            ["sentences/s of the service", f"{speed:,.0f}"],
            ["sentences/s of the command", f"{of_command:,.0f}"],
            ["the service's share of that", f"{speed / of_command:.0%}"],
            ["median latency, ms", f"{1000 * percentiles[49]:.1f}"],
            ["99th percentile, ms", f"{1000 * percentiles[98]:.1f}"],
            [f"MB at the start and every {args.seconds / READINGS:g} s", ", ".join(map(str, memory))],
        ],
    )
    if lost or service.returncode != 0:
        sys.exit(f"{lost} requests were lost, and the service ended with status {service.returncode}")


if __name__ == "__main__":
    main()
