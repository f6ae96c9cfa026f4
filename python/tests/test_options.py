import os
import pickle
import subprocess
import sys

import pytest
from collins_parser import CollinsError, Parser, train
from conftest import TOY

SENTENCE = "The store that IBM bought last week closed."


def test_a_full_tree_has_function_tags_and_antecedents(tmp_path):
    train(TOY, 3).save(tmp_path / "toy.collins")
    parser = pickle.loads(pickle.dumps(Parser(tmp_path / "toy.collins", full=True)))
    nodes = list(parser.parse(SENTENCE).tree.subtrees())
    assert any(list(node.function_tags) == ["SBJ"] for node in nodes)
    assert [node.antecedent.category for node in nodes if node.antecedent] == ["WHNP"]


def test_confidence_is_given_only_on_request():
    assert Parser().parse(SENTENCE).tree.children[0].confidence is None
    assert 0.5 < Parser(confidence=True).parse(SENTENCE).tree.children[0].confidence <= 1


def test_marked_brackets_and_the_root_are_in_the_parse():
    assert "(VP (VBP man)" in str(Parser().parse_marked("[NP The old] [VP man the boats] ."))
    assert Parser(root="NP").parse("Prices rose").tree.children[0].label == "NP"


def test_a_binary_tree_has_no_node_with_three_children():
    tree = Parser(binarize=True).parse(SENTENCE).tree
    assert max(len(node.children) for node in tree.subtrees()) == 2


def test_a_pickle_with_fewer_options_gets_the_defaults():
    parser = Parser.__new__(Parser)
    parser.__setstate__(("2", ("fast", 1.0, True, True, False)))
    assert str(parser.parse(SENTENCE)) == str(Parser().parse(SENTENCE))


def test_training_takes_silver_trees_a_network_and_parts_to_leave_out():
    plain = train(TOY)
    assert train(TOY, silver=[plain.parse(SENTENCE)]).inspect()["training"]["silver_trees"] == 1
    logprob = plain.parse(SENTENCE).logprob
    assert train(TOY, network=plain).parse(SENTENCE).logprob == logprob
    assert train(TOY, network=plain, without=["words"]).parse(SENTENCE).logprob != logprob
    with pytest.raises(CollinsError, match="has no part"):
        train(TOY, without="verb,colour")


def test_large_is_built_in_and_reads_through_its_encoder(tmp_path):
    offline = {**os.environ, "HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path)}
    command = [sys.executable, "-c", "import collins_parser; collins_parser.Parser('large')"]
    done = subprocess.run(command, env=offline, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "FileNotFoundError" in done.stderr and "FacebookAI/roberta-base" in done.stderr
