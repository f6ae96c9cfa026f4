"""Reading treebanks, training on them, and scoring against them."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable
from typing import Any, Literal

from . import _native
from ._parser import Parser, _count
from ._result import Parse, Tree, _node

Path = str | os.PathLike[str]
Trees = Path | Iterable[Path | Tree | Parse]


def _read(path: Path, head_rules: Path, encoding: str | None, strict: bool) -> list[_native.RawParse]:
    trees, skipped = _native.read_trees([path], os.fspath(head_rules), encoding, strict)
    for message in skipped:
        warnings.warn(message, stacklevel=3)
    return trees


def read_trees(
    path: Path, *, head_rules: Path = "penn", encoding: str | None = None, strict: bool = False
) -> list[Tree]:
    """The trees of a file, a `.gz` file or a folder, rooted in TOP, with their heads.

    A malformed tree is skipped with a warning, or with `strict` raises `CollinsError`.
    """
    return [_node(raw, 0, 0) for raw in _read(path, head_rules, encoding, strict)]


def _is_path(item: object) -> bool:
    return isinstance(item, os.PathLike) or isinstance(item, str) and item.lstrip()[:1] not in ("(", "")


def _brackets(trees: Trees, head_rules: Path, strict: bool) -> list[str]:
    """Each item is a path, or anything whose `str()` is a tree in brackets."""
    found: list[str] = []
    for item in [trees] if isinstance(trees, str | os.PathLike) else trees:
        if isinstance(item, str | os.PathLike) and _is_path(item):
            found.extend(map(str, _read(item, head_rules, None, strict)))
        else:
            found.append(str(item))
    return found


def train(
    treebank: Trees,
    model: int = 2,
    *,
    head_rules: Path = "penn",
    smoothing: Literal["deleted", "witten-bell"] = "deleted",
    folds: int = 10,
    history: int = 0,
    grandparent: bool = False,
    rerank: bool = False,
    strict: bool = False,
    threads: int | None = None,
) -> Parser:
    """Trains a model as `collins train` does, and returns its parser, which `save` keeps.

    The treebank is a path, or any number of paths and trees: ours, NLTK's, or strings of brackets.
    """
    if model not in (1, 2, 3) or history not in (0, 1, 2, 3):
        raise _native.CollinsError("model is 1, 2 or 3, and history from 0 to 3")
    named = isinstance(treebank, str | os.PathLike) and _is_path(treebank)
    settings: dict[str, object] = {
        "model": model,
        "head_rules": os.fspath(head_rules),
        "smoothing": smoothing,
        "folds": _count(folds, "folds"),
        "history": history,
        "grandparent": grandparent,
        "rerank": rerank,
        "threads": _count(threads or 0, "threads"),
        "source": os.path.basename(str(treebank).rstrip("/")) if named else "",
    }
    return Parser._of(_native.train(_brackets(treebank, head_rules, strict), settings))


def evaluate(gold: Trees, parsed: Trees, *, head_rules: Path = "penn") -> dict[str, Any]:
    """Scores parses as `collins eval --json` does: `precision`, `recall`, `f1` and more, in percent.

    Each side is what `train` takes. An empty string is a failed parse.
    """
    sides = [_brackets(trees, head_rules, True) for trees in (gold, parsed)]
    return dict(json.loads(_native.evaluate(sides[0], sides[1], os.fspath(head_rules))))
