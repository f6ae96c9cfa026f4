"""A spaCy component: `nlp.add_pipe("collins")` gives each sentence `sent._.parse`.

The tree is over spaCy's own tokens. It needs sentence boundaries, from a `sentencizer` or a
`parser` earlier in the pipeline; a document without them is taken as one sentence.
"""

import pathlib
import warnings
from collections.abc import Iterable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span

from ._native import Model, RawParse
from ._parser import Parser
from ._result import Parse


def _key(span: Span) -> Any:
    # This is how spaCy keys its own extensions, so `Doc.from_docs` moves the entry along.
    return ("._.", "collins_parse", span.start_char, span.end_char)


def _parse(span: Span) -> Parse | None:
    stored = span.doc.user_data.get(_key(span))
    return None if stored is None else Parse(RawParse(stored))


def register_extension() -> None:
    """Defines `Span._.parse`. The component does so; call this to read stored parses without one.

    Importing must not, since spaCy imports every installed component for every pipeline.
    """
    if Span.has_extension("parse"):
        _default, _method, getter, _setter = Span.get_extension("parse")
        if getter is _parse:
            return
        warnings.warn("the collins component replaces another Span._.parse", stacklevel=2)
    Span.set_extension("parse", getter=_parse, force=True)


class CollinsComponent:
    """Parses each sentence. Parses are kept as bytes, so documents still serialize."""

    def __init__(self, model: int | str, effort: float) -> None:
        self._model, self._effort = model, effort
        self._parser: Parser | None = None
        register_extension()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pipeline that is unpickled in another process makes no component there."""
        self.__dict__.update(state)
        register_extension()

    @property
    def parser(self) -> Parser:
        """Opened when first needed: a pipeline read from disk brings its own copy of the model."""
        if self._parser is None:
            self._parser = Parser(self._model, effort=self._effort)
        return self._parser

    def __call__(self, doc: Doc) -> Doc:
        sentences = list(doc.sents) if doc.has_annotation("SENT_START") else [doc[:]]
        for sentence in sentences:
            parse = self.parser.parse([token.text for token in sentence])
            doc.user_data[_key(sentence)] = parse._raw.to_bytes()
        return doc

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The model's file, or nothing for a built-in model."""
        return b"" if self.parser._builtin else self.parser._model.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "CollinsComponent":
        if data:
            self._parser = Parser._of(Model.from_bytes(data)).with_options(effort=self._effort)
        return self

    def to_disk(self, path: Any, *, exclude: Iterable[str] = ()) -> None:
        pathlib.Path(path).mkdir(parents=True, exist_ok=True)
        pathlib.Path(path, "model.collins").write_bytes(self.to_bytes())

    def from_disk(self, path: Any, *, exclude: Iterable[str] = ()) -> "CollinsComponent":
        return self.from_bytes(pathlib.Path(path, "model.collins").read_bytes())


@Language.factory("collins", default_config={"model": 2, "effort": 1.0}, assigns=["span._.parse"])
def make_component(nlp: Language, name: str, model: int | str, effort: float) -> CollinsComponent:
    return CollinsComponent(model, effort)
