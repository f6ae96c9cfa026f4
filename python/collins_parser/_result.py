"""Parses and their trees."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._native import RawParse


@dataclass(frozen=True)
class Token:
    """A word or mark. The offsets are into the string that was parsed, if one was."""

    text: str
    tag: str
    start_char: int | None
    end_char: int | None


class Tree:
    """A node and all below it. `str()` gives it in brackets.

    Attributes:
        label: A phrase's label or a word's tag.
        category, function_tags: A label's parts: `NP` and `["SBJ"]` for `NP-SBJ-1`.
        word: A leaf's word, as it was given. A phrase has None.
        children: A phrase's children.
        start, end: The tokens that it spans, as for a slice. A trace spans none.
        start_char, end_char: The same in characters, if a string was parsed.
        head, head_word: The position and the text of its head word. A trace has None.
        is_complement, has_gap: The `-C` and `+gap` of Models 2 and 3.
        antecedent: The node that an empty element is co-indexed with.
        confidence: The probability that a phrase is right, if the parser was asked for it.
    """

    label: str
    category: str
    function_tags: list[str]
    word: str | None
    children: list[Tree]
    start: int
    end: int
    start_char: int | None
    end_char: int | None
    head: int | None
    head_word: str | None
    is_complement: bool
    has_gap: bool
    antecedent: Tree | None
    confidence: float | None
    _place: tuple[RawParse, int, int]

    @staticmethod
    def from_string(brackets: str) -> Tree:
        """Reads one tree in brackets. It has no heads."""
        return _nodes(RawParse.of_brackets(brackets), 0)[0]

    def subtrees(self) -> Iterator[Tree]:
        """This node and all below it, parents first, from left to right."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def words(self) -> list[str]:
        """The tokens that it spans."""
        return [node.word for node in self.subtrees() if node.word is not None and node.end > node.start]

    def binarized(self) -> Tree:
        """A binary tree of the same words, head first and then outward, with `@NP` for added nodes."""
        raw, tree, node = self._place
        return _node(raw.binarized(tree, node), 0, 0)

    def to_nltk(self) -> Any:
        """An `nltk.Tree`, with the words as they were given, not escaped."""
        try:
            import nltk  # type: ignore[import-untyped]
        except ImportError as error:
            raise ImportError("to_nltk() needs NLTK: pip install nltk") from error
        made: dict[int, Any] = {}
        for node in reversed(list(self.subtrees())):
            below = [made[id(child)] for child in node.children] if node.word is None else [node.word]
            made[id(node)] = nltk.Tree(node.label, below)
        return made[id(self)]

    def _repr_svg_(self) -> str:
        raw, tree, node = self._place
        return raw.svg(tree, node)

    def __str__(self) -> str:
        raw, tree, node = self._place
        return raw.brackets(tree, node)

    def __repr__(self) -> str:
        return f"<Tree {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and (self.start, str(self)) == (other.start, str(other))

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _node, self._place


def _node(raw: RawParse, tree: int, node: int) -> Tree:
    return _nodes(raw, tree)[node]


def _nodes(raw: RawParse, tree: int) -> list[Tree]:
    """A tree's nodes, parents first. It does not recurse, since trees can be deep."""
    tokens = raw.tokens()
    position = len(tokens)
    made: list[Tree] = []
    waiting: list[Tree] = []
    for number, fields in reversed(list(enumerate(raw.nodes(tree)))):
        node = Tree()
        node.label, node.word, count, head, node.is_complement, node.has_gap, is_empty = fields
        node._place = (raw, tree, number)
        node.children = [waiting.pop() for _ in range(count)]
        if node.children:
            node.start, node.end = node.children[0].start, node.children[-1].end
            node.head = None if head is None else node.children[head].head
        else:
            node.end = position
            node.start = position = position if is_empty else position - 1
            node.head = None if is_empty else position
        node.head_word = None if node.head is None else tokens[node.head][0]
        if node.end > node.start:
            node.start_char, node.end_char = tokens[node.start][1], tokens[node.end - 1][2]
        else:
            edges = [end for _, _, end in tokens[: node.start][-1:]] + [start for _, start, _ in tokens[:1]]
            node.start_char = node.end_char = next(iter(edges), None)
        waiting.append(node)
        made.append(node)
    made.reverse()
    for node, details in zip(made, raw.annotations(tree), strict=True):
        node.category, node.function_tags, node.confidence = details
        node.antecedent = None
    for empty, antecedent in raw.links(tree):
        made[empty].antecedent = made[antecedent]
    return made


@dataclass(frozen=True)
class Alternative:
    """One of a sentence's best trees, with the natural logarithm of its probability."""

    tree: Tree
    logprob: float

    def __str__(self) -> str:
        return str(self.tree)


class Parse:
    """A parsed sentence. `str()` gives the line that `collins parse` writes."""

    def __init__(self, raw: RawParse) -> None:
        self._raw = raw

    @cached_property
    def tree(self) -> Tree | None:
        """The chosen tree, rooted in TOP. Only a blank sentence has none."""
        return next(iter(_nodes(self._raw, 0)), None)

    @cached_property
    def tokens(self) -> list[Token]:
        """The tokens, with the tags that the parser chose."""
        tags = [
            label for label, word, *_, is_empty in self._raw.nodes(0) if word is not None and not is_empty
        ]
        return [
            Token(text, tag, start, end)
            for (text, start, end), tag in zip(self._raw.tokens(), tags, strict=True)
        ]

    @property
    def logprob(self) -> float | None:
        """The natural logarithm of the tree's probability. A fallback has none."""
        return self._raw.logprob()

    @property
    def probability(self) -> float | None:
        """The tree's probability. For a very long sentence it rounds to 0."""
        return None if self.logprob is None else math.exp(self.logprob)

    @property
    def expected_f1(self) -> float | None:
        """The F1 that the tree can be expected to have, from 0 to 1, if confidence was asked for."""
        return self._raw.expected_f1()

    @property
    def is_fallback(self) -> bool:
        """Whether the tree was joined from pieces, because no whole parse was found."""
        return self._raw.is_fallback()

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """The k best distinct trees, the chosen one first, if `k` was given."""
        return [
            Alternative(_node(self._raw, at, 0), logprob)
            for at, logprob in enumerate(self._raw.alternatives())
        ]

    @property
    def warnings(self) -> list[str]:
        """That a given tag was ignored, or a limit was passed."""
        return self._raw.warnings()

    def format(self, form: str) -> str:
        """The parse in one of the command's forms, such as "tree", "json" or "conllu"."""
        return self._raw.render(form)

    def to_nltk(self) -> Any:
        """An `nltk.Tree`, with the words as they were given. A blank sentence gives None."""
        return self.tree and self.tree.to_nltk()

    def _repr_svg_(self) -> str | None:
        return self.tree._repr_svg_() if self.tree else None

    def __str__(self) -> str:
        return str(self._raw)

    def __repr__(self) -> str:
        return f"<Parse {self}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parse) and self._raw.to_bytes() == other._raw.to_bytes()

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Parse, (self._raw,)
