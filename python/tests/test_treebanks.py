import logging
from pathlib import Path

import pytest
from collins_parser import evaluate, read_trees, suggest_head_rules, train

SAGA = "( (IP-MAT (NP-SBJ (N-N Skip$-skip) (D-N $ið-hinn)) (VBDI kom-koma) (. .-.)) (ID T,.1))\n"
EXPORT = "#BOS 1\nEs\tPPER\t--\tSB\t500\nschneit\tVVFIN\t--\tHD\t500\n#500\tS\t--\t--\t0\n#EOS 1\n"


def test_the_rules_are_chosen_by_the_treebank(tmp_path: Path, caplog: pytest.LogCaptureFixture) -> None:
    path = tmp_path / "saga.psd"
    path.write_text(SAGA * 8, encoding="utf-8")
    with caplog.at_level(logging.INFO, "collins_parser"):
        trees = read_trees(path)
    assert "head rules historical" in caplog.text
    expected = "(TOP (IP-MAT (NP-SBJ (N-N Skipið)) (VBDI kom) (. .)))"
    assert str(trees[0]) == expected
    for treebank in (path, trees):
        parse = train(treebank).parse("Skipið kom.")
        assert str(parse) == expected
    assert evaluate(path, [parse] * 8)["f1"] == 100


def test_suggested_rules_follow_head_marks(tmp_path: Path) -> None:
    path, rules = tmp_path / "german.export", tmp_path / "german.toml"
    path.write_text(EXPORT, encoding="utf-8")
    rules.write_text(suggest_head_rules(path), encoding="utf-8")
    assert 'S = ["left *-HD", "right VVFIN"]' in rules.read_text(encoding="utf-8")
    assert str(read_trees(path, head_rules=rules)[0]) == "(TOP (S (PPER-SB Es) (VVFIN-HD schneit)))"
