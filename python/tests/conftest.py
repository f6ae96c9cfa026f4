import os
import pathlib
import subprocess

import collins_parser
import pytest

ROOT = pathlib.Path(__file__).parents[2]
TOY = ROOT / "tests" / "fixtures" / "toy.mrg"
SENTENCES = [
    "The store that IBM bought closed last week.",
    "Café prices (mostly) rose 5%, didn't they?",
    "",
    "I saw a girl with a telescope.",
] * 5


@pytest.fixture(scope="session")
def parser():
    return collins_parser.Parser()


@pytest.fixture(scope="session")
def toy():
    return collins_parser.train(TOY, 3)


@pytest.fixture(scope="session")
def from_command():
    """The command's parses of SENTENCES."""
    binary = os.environ.get("COLLINS_BINARY", ROOT / "target" / "release" / "collins")
    command = [binary, "parse", "--model", "builtin:2", "--input", "lines"]
    text = "\n".join(SENTENCES) + "\n"
    return subprocess.run(
        command, input=text, capture_output=True, encoding="utf-8", check=True
    ).stdout.splitlines()
