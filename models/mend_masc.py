"""Mends the tags in which MASC departs from the Penn guidelines as a rule. No bracket changes.

usage: python3 mend_masc.py < train.mrg > mended.mrg
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

LEAF = re.compile(r"\(([^\s()]+) ([^\s()]+)\)")
NUMBER = re.compile(r"'?\d+([,.:/-]\d+)*")
NOUNS = {"NN": "NNP", "NNS": "NNPS"}
# A word after one of these has a capital as the first word of a sentence does.
OPENERS = {"``", ":", ".", "-LRB-", "LS", "NFP", "SYM"}
# For a word and its tag in MASC, the right tag.
WORDS = {
    ("which", "WP"): "WDT",
    ("that", "WP"): "WDT",
    ("so", "CC"): "RB",
    ("now", "UH"): "RB",
    ("am", "FW"): "NN",
    ("pm", "FW"): "NN",
    (",", "."): ",",
    (":", "."): ":",
}
# MASC gives both words of an idiom the tag of the whole.
IDIOMS = {
    "of course": ("IN", "NN"),
    "at least": ("IN", "JJS"),
    "at most": ("IN", "JJS"),
    "at all": ("IN", "DT"),
    "such as": ("JJ", "IN"),
    "due to": ("JJ", "IN"),
}
# For a tag and the category above it, the right tag.
PLACES = {
    ("TO", "PP"): "IN",
    ("TO", "WHPP"): "IN",
    ("RP", "ADVP"): "RB",
    ("RBS", "NP"): "JJS",
    ("RBR", "NP"): "JJR",
}


@dataclass
class Leaf:
    tag: str
    word: str
    # The category of the phrase above it, and where that opens in the line.
    category: str
    phrase: int


def leaves(line: str) -> Iterator[Leaf]:
    above: list[tuple[str, int]] = []
    for found in re.finditer(rf"{LEAF.pattern}|\(([^\s()=-]*)|\)", line):
        if found[1]:
            yield Leaf(found[1], found[2], *above[-1])
        elif found[0] == ")":
            above.pop()
        else:
            above.append((found[3], found.start()))


def mend_words(words: list[Leaf]) -> None:
    for leaf, following in zip(words, [*words[1:], None], strict=True):
        if NUMBER.fullmatch(leaf.word) and leaf.tag in ("NN", "NNP"):
            leaf.tag = "CD"
        leaf.tag = WORDS.get((leaf.word.lower(), leaf.tag), leaf.tag)
        if not (following and following.tag in ("JJ", "RB", "VBN") and leaf.tag in ("RBS", "RBR")):
            leaf.tag = PLACES.get((leaf.tag, leaf.category), leaf.tag)
        if following and leaf.phrase == following.phrase and leaf.tag in ("RB", "IN"):
            tags = IDIOMS.get(f"{leaf.word} {following.word}".lower())
            leaf.tag, following.tag = tags or (leaf.tag, following.tag)


def mend_names(words: list[Leaf], in_lower_case: Counter[tuple[str, str]]) -> None:
    """A noun with a capital is a proper noun, unless its place or a heading explains the capital. So is
    an ordinary adjective with one, as a part of a name."""
    is_prose = any(leaf.word.islower() and leaf.tag[:2] in ("NN", "VB", "JJ") for leaf in words)
    for place, leaf in reversed(list(enumerate(words))):
        if not leaf.word[0].isupper() or leaf.word.isupper():
            continue
        before, after = (words[at] if 0 <= at < len(words) else None for at in (place - 1, place + 1))
        sisters = [other for other in (before, after) if other and other.phrase == leaf.phrase]
        names = [other for other in sisters if other.tag.startswith("NNP")]
        opens = before is None or before.tag in OPENERS
        is_name = after in names if opens else is_prose or bool(names)
        if leaf.tag in NOUNS and is_name:
            leaf.tag = NOUNS[leaf.tag]
        elif leaf.tag == "JJ" and not opens and after in names and in_lower_case[leaf.word.lower(), "JJ"] > 2:
            leaf.tag = "NNP"
        elif (
            leaf.tag == "NNP"
            and before
            and before.tag == "NNP"
            and in_lower_case[leaf.word.lower(), "NNS"] > 9
        ):
            leaf.tag = "NNPS"


def main() -> None:
    lines = sys.stdin.read().split("\n")
    in_lower_case = Counter(
        (word, tag) for line in lines for tag, word in LEAF.findall(line) if word.islower()
    )
    for line in filter(None, lines):
        found = list(leaves(line))
        words = [leaf for leaf in found if leaf.tag != "-NONE-"]
        mend_words(words)
        mend_names(words, in_lower_case)
        between = LEAF.split(line)[::3]
        mended = [f"({leaf.tag} {leaf.word})" for leaf in found]
        print("".join(part + leaf for part, leaf in zip(between, [*mended, ""], strict=True)))


if __name__ == "__main__":
    main()
