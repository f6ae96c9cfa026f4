"""Makes new sentences from a treebank's, for a teacher to parse where there is no other text.

usage: python3 splice.py < train.mrg > spliced.tok

Some of a tree's phrases and words give way to others of their kind. The same input gives the same output.
"""

import random
import re
import sys
from collections import Counter, defaultdict

from recast import Tree, read

WORDS_IN_ALL = 1_500_000
LONGEST_SENTENCE = 89
LONGEST_PART = 20
# The shares of words and of phrases that are replaced.
OF_WORDS, OF_PHRASES = 0.1, 0.17
# A word that is seen more often is taken for a function word.
FUNCTION_WORD = 100
rng = random.Random(1)


def words(tree: Tree) -> list[str]:
    return [leaf.word for leaf in tree.words()]


class Splicer:
    def __init__(self, trees: list[Tree]) -> None:
        self.counts = Counter(word for tree in trees for word in words(tree))
        self.parts: dict[tuple[str, ...], list[list[str]]] = defaultdict(list)
        for tree in trees:
            for node in tree.nodes():
                self.parts[self.kind(node)].append(words(node))

    def kind(self, node: Tree) -> tuple[str, ...]:
        """The label, the last tag, and the last word if that is a function word. A long phrase has none."""
        leaves = node.words()
        if not 0 < len(leaves) <= LONGEST_PART:
            return ()
        last = leaves[-1]
        return node.label, last.label, last.word if self.counts[last.word] > FUNCTION_WORD else ""

    def part(self, node: Tree) -> list[str]:
        kind = self.kind(node)
        if kind and rng.random() < (OF_WORDS if node.word else OF_PHRASES):
            return rng.choice(self.parts[kind])
        return self.below(node)

    def below(self, node: Tree) -> list[str]:
        return words(node) if node.word else [word for child in node.children for word in self.part(child)]


def main() -> None:
    trees = [read(re.sub(r"^\( ", "(TOP ", line)) for line in sys.stdin if line.strip()]
    splicer, seen, written = Splicer(trees), {tuple(words(tree)) for tree in trees}, 0
    while written < WORDS_IN_ALL:
        sentence = tuple(word for root in rng.choice(trees).children for word in splicer.below(root))
        if sentence not in seen and len(sentence) <= LONGEST_SENTENCE:
            seen.add(sentence)
            written += len(sentence)
            print(*sentence)


if __name__ == "__main__":
    main()
