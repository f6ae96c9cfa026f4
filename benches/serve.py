"""Load `collins serve` with paragraphs from many clients, and compare it with `collins parse`.

    COLLINS_DATA=path/to/data python benches/serve.py [--clients 16] [--seconds 60]

Both give JSON, on all cores, which the service shares with its clients. The command's time leaves out
opening the model. The run fails if a request is lost, or if Ctrl-C does not end the service cleanly.
"""

import gzip
import itertools
import json
import re
import selectors
import signal
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, field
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


def request(address: str, text: str) -> bytes:
    body = json.dumps({"text": text}).encode()
    return f"POST /parse HTTP/1.1\r\nHost: {address}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


class Client:
    """Sends its requests round and round on one connection. It reads no more HTTP than it must, to spare the cores."""

    def __init__(self, address: str, paragraphs: list[str]) -> None:
        host, port = address.rsplit(":", 1)
        self.socket = socket.create_connection((host, int(port)))
        self.requests = itertools.cycle([request(address, text) for text in paragraphs])
        self.answer, self.began = b"", 0.0

    def ask(self) -> None:
        self.answer, self.began = b"", time.perf_counter()
        self.socket.sendall(next(self.requests))

    def receive(self, tally: Tally) -> bool:
        """Reads what has come, and says whether the answer is whole."""
        more = self.socket.recv(1 << 18)
        if not more:
            sys.exit("the service closed a connection, so a request was lost")
        self.answer += more
        head = re.search(rb"content-length: (\d+).*?\r\n\r\n", self.answer, re.DOTALL)
        if not head or len(self.answer) < head.end() + int(head[1]):
            return False
        tally.sentences += self.answer.count(b'{"tokens":')
        tally.lost += not self.answer.startswith(b"HTTP/1.1 200")
        tally.latencies.append(time.perf_counter() - self.began)
        return True


def load(clients: list[Client], seconds: float, tally: Tally) -> None:
    """Keeps each client asking for so long, and then waits for the last answers."""
    waiting, end = selectors.DefaultSelector(), time.perf_counter() + seconds
    for client in clients:
        waiting.register(client.socket, selectors.EVENT_READ, client)
        client.ask()
    while waiting.get_map():
        for key, _ in waiting.select():
            if not key.data.receive(tally):
                continue
            if time.perf_counter() < end:
                key.data.ask()
            else:
                waiting.unregister(key.fileobj)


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
            clients = [Client(address, paragraphs[first :: args.clients]) for first in range(args.clients)]
            tally, memory, began = Tally(), [megabytes(service)], time.perf_counter()
            for _ in range(READINGS):
                load(clients, args.seconds / READINGS, tally)
                memory.append(megabytes(service))
            seconds = time.perf_counter() - began
        finally:
            service.send_signal(signal.SIGINT)

    latencies, lost, speed = tally.latencies, tally.lost, tally.sentences / seconds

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
