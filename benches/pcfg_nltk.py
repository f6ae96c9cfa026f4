"""Time `collins pcfg parse` against NLTK's ViterbiParser on the wiki grammar, and check that they agree.

    COLLINS_DATA=path/to/data python benches/pcfg_nltk.py --binary target/release/collins

Both run on one thread. The time of `collins` is that of the whole process, which also reads the
grammar and writes trees. NLTK's is that of parsing alone.
"""

import argparse
import inspect
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

from nltk.grammar import CFG, PCFG, Nonterminal, ProbabilisticProduction  # type: ignore[import-untyped]
from nltk.parse import ViterbiParser  # type: ignore[import-untyped]

START = "ROOT_S"
TOLERANCE = 1e-9


class WeightedGrammar(PCFG):  # type: ignore[misc]
    """A PCFG without NLTK's check that probabilities sum to 1."""

    def __init__(self, start: Nonterminal, productions: list[ProbabilisticProduction]) -> None:
        CFG.__init__(self, start, productions, calculate_leftcorners=False)


def read_grammar(path: Path) -> WeightedGrammar:
    rows = [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]
    defined = {lhs for lhs, _, _ in rows}
    productions = []
    for lhs, rhs, probability in rows:
        is_word = " " not in rhs and (rhs == lhs or rhs not in defined)
        items = [rhs] if is_word else [Nonterminal(symbol) for symbol in rhs.split()]
        productions.append(ProbabilisticProduction(Nonterminal(lhs), items, prob=float(probability)))
    return WeightedGrammar(Nonterminal(START), productions)


def run_nltk(grammar: Path, sentences: list[str]) -> tuple[float, list[float | None]]:
    # Recent versions give up on a sentence after a few seconds, unless told not to.
    patient = {"max_time": None} if "max_time" in inspect.signature(ViterbiParser).parameters else {}
    parser = ViterbiParser(read_grammar(grammar), **patient)
    began = time.perf_counter()
    trees = [next(iter(parser.parse(sentence.split())), None) for sentence in sentences]
    return time.perf_counter() - began, [None if tree is None else math.log(tree.prob()) for tree in trees]


def run_collins(binary: str, grammar: Path, sentences: list[str]) -> tuple[float, list[float | None]]:
    command = [binary, "pcfg", "parse", "--grammar", str(grammar), "--start", START, "--threads", "1"]

    def run(form: str) -> str:
        text = "".join(sentence + "\n" for sentence in sentences)
        done = subprocess.run(
            [*command, "--format", form], input=text, capture_output=True, encoding="utf-8", check=False
        )
        if done.returncode != 0:
            sys.exit(done.stderr)
        return done.stdout

    # JSON also sums over all trees, which NLTK does not, so it is not the form that is timed.
    logprobs = [json.loads(line)["logprob"] for line in run("json").splitlines()]
    began = time.perf_counter()
    run("ptb")
    return time.perf_counter() - began, logprobs


def agree(ours: float | None, theirs: float | None) -> bool:
    if ours is None or theirs is None:
        return ours is theirs
    return abs(ours - theirs) <= TOLERANCE


def main() -> None:
    options = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    options.add_argument("--binary", default="target/release/collins", help="the collins command")
    options.add_argument("--sentences", type=int, help="use only this many sentences")
    args = options.parse_args()
    if "COLLINS_DATA" not in os.environ:
        options.error("set COLLINS_DATA to the folder that holds cky/")
    folder = Path(os.environ["COLLINS_DATA"]) / "cky"
    grammar = folder / "wiki-en-test.grammar"
    sentences = (folder / "wiki-en-short.tok").read_text(encoding="utf-8").splitlines()[: args.sentences]

    our_time, ours = run_collins(args.binary, grammar, sentences)
    their_time, theirs = run_nltk(grammar, sentences)
    for sentence, our, their in zip(sentences, ours, theirs, strict=True):
        if not agree(our, their):
            sys.exit(f"log probabilities differ: collins {our}, NLTK {their}, for: {sentence}")
    print(
        f"{len(sentences)} sentences, {ours.count(None)} with no parse; log probabilities agree to {TOLERANCE}"
    )
    print(f"NLTK     {their_time:9.3f} s")
    print(f"collins  {our_time:9.3f} s")
    print(f"ratio    {their_time / our_time:9.0f}")


if __name__ == "__main__":
    main()
