import pickle

import pytest
from collins_parser import CollinsError, Pattern, Tree

TREE = "(S (NP-SBJ-1 (DT The) (NN fox)) (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1)))))"


def test_matches_are_the_parses_own_nodes(parser):
    text = "  The old dog barked."
    parse = parser.parse(text)
    [match] = Pattern("@S < @NP=subject < (VP <<# barked=verb) ?< PP=place").find(parse)
    assert match.tree is parse.tree.children[0]
    assert text[match["subject"].start_char : match["subject"].end_char] == "The old dog"
    assert (match["verb"].label, match.names["verb"].is_word, match.is_word) == ("VBD", True, False)
    assert "subject" in match and "place" not in match
    assert Pattern("__").find(parser.parse("")) == []


def test_brackets_and_subtrees_are_searched():
    [match] = Pattern(r"/^NP.*-(\d)$/#1%index .. /^\*-(\d)$/#1%index").find(TREE)
    assert (match.text, match.variables) == ("The fox", {"index": "1"})
    predicate = Tree.from_string(TREE).children[1]
    assert [(m.tree.start, m.text) for m in Pattern("VP !>> __").find(predicate)] == [(2, "was seen")]


def test_head_rules_serve_trees_with_no_heads():
    assert [match.text for match in Pattern("__ ># @NP < __").find(TREE)] == ["fox", ""]
    left = pickle.loads(pickle.dumps(Pattern("DT ># @NP", head_rules="left")))
    assert [match.text for match in left.find(TREE)] == ["The"]


def test_mistakes_are_pointed_at():
    with pytest.raises(CollinsError, match=r"pattern:1:6: .*\n  NP < \)\n       \^"):
        Pattern("NP < )")
    with pytest.warns(UserWarning, match="stays negated"):
        Pattern("NP !!< DT")
