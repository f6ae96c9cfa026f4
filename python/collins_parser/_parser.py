"""The parser."""

from __future__ import annotations

import functools
import html
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal

from ._native import CollinsError, Engine, Model
from ._result import Parse, Tree

Sentence = str | Sequence[str] | Sequence[tuple[str, str]]
BUILTIN = ("1", "2", "3", "best")
DEFAULTS: dict[str, Any] = {
    "search": "fast",
    "effort": 1.0,
    "rerank": True,
    "traces": True,
    "trust_tags": False,
    "full": False,
    "confidence": False,
    "binarize": False,
    "root": None,
}


@dataclass(frozen=True)
class Explanation:
    """Why a tree gets its probability. `str()` gives what `collins explain` prints, and `details`
    is its JSON."""

    details: dict[str, Any] = field(repr=False)
    _text: str = field(repr=False)
    _page: str = field(repr=False)

    @property
    def logprob(self) -> float:
        """The sum of the events' log-probabilities."""
        return float(self.details["logprob"])

    @property
    def events(self) -> list[dict[str, Any]]:
        """Each with `event`, `logprob`, `context` and `levels`."""
        return list(self.details["events"])

    def __str__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{html.escape(self._page)}" style="width:100%;height:40em;border:0"></iframe>'


class Parser:
    """Parses with a model: the built-in English 1, 2, 3, "best" or "large", or the one in a file.

    A parser can be shared between threads, and pickled. The options are those of `collins parse`.
    """

    def __init__(
        self,
        model: int | str | os.PathLike[str] = 2,
        *,
        search: Literal["fast", "pure", "beam", "exact"] = "fast",
        effort: float = 1.0,
        rerank: bool = True,
        traces: bool = True,
        trust_tags: bool = False,
        full: bool = False,
        confidence: bool = False,
        binarize: bool = False,
        root: str | None = None,
    ) -> None:
        is_builtin = isinstance(model, int) or model in BUILTIN or str(model).startswith("builtin:")
        is_builtin |= model == "large" and not os.path.isfile("large")
        name = str(model).removeprefix("builtin:")
        loaded = Model.builtin(name) if is_builtin else Model.load(name)
        options = (search, effort, rerank, traces, trust_tags, full, confidence, binarize, root)
        self._start(loaded, name if is_builtin else None, options)

    def _start(self, model: Model, builtin: str | None, options: tuple[Any, ...]) -> None:
        """The options are in the order of `DEFAULTS`. An older pickle has only the first few."""
        self._model, self._builtin, self._options = model, builtin, options
        self._engine = Engine(model, DEFAULTS | dict(zip(DEFAULTS, options, strict=False)))

    @classmethod
    def _of(cls, model: Model) -> Parser:
        parser = cls.__new__(cls)
        parser._start(model, None, tuple(DEFAULTS.values()))
        return parser

    def with_options(self, **changes: Any) -> Parser:
        """A parser of the same model with some options changed, such as `full=True`."""
        if unknown := changes.keys() - DEFAULTS.keys():
            raise TypeError(f"a parser has no option {min(unknown)!r}")
        options = DEFAULTS | dict(zip(DEFAULTS, self._options, strict=False)) | changes
        parser = type(self).__new__(type(self))
        parser._start(self._model, self._builtin, tuple(options.values()))
        return parser

    def parse(self, sentence: Sentence, k: int = 0) -> Parse:
        """Parses one sentence: a string, its tokens, or pairs of a token and its tag.

        With `k`, the result's `alternatives` are the k best trees.
        """
        return Parse(self._engine.parse([_sentence(sentence)], _count(k, "k"), 1)[0])

    def parse_marked(self, sentence: str, k: int = 0) -> Parse:
        """Parses tokens with brackets that the parse must have: `[NP The old] [VP man the boats] .`"""
        return Parse(self._engine.parse_marked(sentence, _count(k, "k")))

    def parse_text(self, text: str, k: int = 0, *, threads: int | None = None) -> list[Parse]:
        """Cuts running text into sentences, and parses them on all cores."""
        return [Parse(raw) for raw in self._engine.parse_text(text, _count(k, "k"), _threads(threads))]

    def parse_many(
        self, sentences: Iterable[Sentence], k: int = 0, *, threads: int | None = None
    ) -> Iterator[Parse]:
        """Parses sentences on all cores, in order. It reads them in batches as the results are taken,
        so there may be any number of them."""
        if isinstance(sentences, str):
            raise TypeError("parse_many takes many sentences; for running text there is parse_text")
        return self._batches(iter(sentences), _count(k, "k"), _threads(threads))

    def _batches(self, sentences: Iterator[Sentence], k: int, threads: int) -> Iterator[Parse]:
        size = threads
        while batch := [_sentence(sentence) for sentence in islice(sentences, size)]:
            yield from map(Parse, self._engine.parse(batch, k, threads))
            size = min(2 * size, 256 * threads)

    def explain(self, sentence: Sentence | Parse | Tree) -> Explanation:
        """The derivation of a sentence's best parse, or of a tree (see `Tree.from_string`)."""
        if isinstance(sentence, Parse | Tree):
            text, details, page = self._engine.explain(None, str(sentence))
        else:
            text, details, page = self._engine.explain(_sentence(sentence), "")
        return Explanation(json.loads(details), text, page)

    def inspect(self) -> dict[str, Any]:
        """What the model holds, as `collins inspect --json` gives it."""
        return dict(json.loads(self._model.summary()))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model's file."""
        self._model.save(path)

    def __repr__(self) -> str:
        return f"<Parser {self._builtin or 'with its own model'}, {self._options[0]} search>"

    def __getstate__(self) -> tuple[Any, ...]:
        # The process that takes the pickle may be on a machine that lacks the model's file.
        return self._builtin or self._model.to_bytes(), self._options

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        model, options = state
        if isinstance(model, str):
            self._start(Model.builtin(model), model, options)
        else:
            self._start(_opened(model), None, options)


@functools.lru_cache(maxsize=2)
def _opened(data: bytes) -> Model:
    """A worker that is sent the same parser with every task opens its model once."""
    return Model.from_bytes(data)


def _sentence(sentence: Sentence) -> str | list[tuple[str, str | None]]:
    if isinstance(sentence, str):
        return sentence
    if isinstance(sentence, bytes) or not isinstance(sentence, Iterable):
        raise TypeError(f"a sentence is a string or a sequence of tokens, not {type(sentence).__name__}")
    return [_token(token) for token in sentence]


def _token(token: object) -> tuple[str, str | None]:
    match token:
        case str():
            return token, None
        case (str(text), str() | None as tag):
            return text, tag
    raise TypeError(f"a token is a string, or a pair of a string and its tag, not {token!r}")


def _count(value: int, name: str) -> int:
    if value < 0:
        raise CollinsError(f"{name} cannot be negative")
    return value


def _threads(threads: int | None) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _count(threads or cores or 1, "threads")
