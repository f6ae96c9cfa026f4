import itertools
import json
import math
import pickle
import signal
import subprocess
import sys
from xml.etree import ElementTree

import nltk
import pytest
from collins_parser import CollinsError, Parser, Tree, evaluate, read_trees, train
from conftest import SENTENCES, TOY


def test_gives_what_the_command_gives(parser, from_command):
    assert [str(parser.parse(sentence)) for sentence in SENTENCES] == from_command
    assert [str(parse) for parse in parser.parse_many(SENTENCES, threads=3)] == from_command


def test_nodes_have_spans_heads_and_offsets():
    text = "  The café that IBM bought closed."
    parse = Parser(3).parse(text)
    clause = parse.tree.children[0]
    subject = clause.children[0]
    assert (clause.label, clause.head, clause.head_word) == ("S", 5, "closed")
    assert (subject.start, subject.end, subject.is_complement) == (0, 5, True)
    assert text[subject.start_char : subject.end_char] == "The café that IBM bought"
    [trace] = [node for node in subject.subtrees() if node.label == "-NONE-"]
    assert (trace.word, trace.start, trace.end, trace.head) == ("*T*-1", 5, 5, None)
    assert [(token.text, token.tag) for token in parse.tokens[:2]] == [("The", "DT"), ("café", "NN")]
    assert parse.probability == math.exp(parse.logprob)


def test_odd_tokens_keep_their_places(parser):
    tokens = ["I", " ", "saw", "New York", "(", ":-)", "\n", "", "a\\"]
    parse = parser.parse(tokens)
    assert parse.tree.words() == parse.to_nltk().leaves() == tokens
    assert len(nltk.Tree.fromstring(str(parse)).leaves()) == len(tokens)


def test_blank_long_and_tagged_sentences(parser):
    assert (str(parser.parse(" ")), parser.parse([]).tree) == ("", None)
    long = parser.parse(["very"] * 1200)
    assert long.is_fallback and long.logprob is None and "1200 tokens" in long.warnings[0]
    assert len(pickle.loads(pickle.dumps(long)).tree.words()) == 1200
    assert parser.parse([("They", "PRP"), ("wug", "VBD")]).tokens[1].tag == "VBD"


def test_running_text(parser):
    text = "Dr. Smith left. She came back!"
    parses = parser.parse_text(text)
    assert [text[p.tree.start_char : p.tree.end_char] for p in parses] == [
        "Dr. Smith left.",
        "She came back!",
    ]


def test_parse_many_is_lazy(parser):
    endless = (f"He has {number} dogs." for number in itertools.count())
    taken = itertools.islice(parser.parse_many(endless), 5)
    assert [parse.tokens[2].text for parse in taken] == ["0", "1", "2", "3", "4"]


def test_k_best_and_explain(parser):
    parse = parser.parse(SENTENCES[3], k=3)
    logprobs = [other.logprob for other in parse.alternatives]
    assert len({str(other) for other in parse.alternatives}) == 3
    assert logprobs == sorted(logprobs, reverse=True) and parse.alternatives[0].tree == parse.tree
    explanation = parser.explain(SENTENCES[3])
    assert sum(event["logprob"] for event in explanation.events) == pytest.approx(parse.logprob)
    assert "p_h(VP | S, saw, VBD)" in str(explanation)
    assert parser.explain(Tree.from_string(str(parse.alternatives[1]))).details["verdict"] == "model_error"


def test_draws_itself(parser):
    parse = parser.parse(["<b>", "&", "works"])
    assert "<b>" in "".join(ElementTree.fromstring(parse._repr_svg_()).itertext())
    assert json.loads(parse.format("json"))["ptb"] == str(parse)


def test_train_evaluate_save_and_pickle(toy, tmp_path):
    gold = read_trees(TOY)
    assert evaluate(gold, toy.parse_many(tree.words() for tree in gold))["f1"] > 90
    assert evaluate(TOY, [tree.to_nltk() for tree in gold])["f1"] == 100
    toy.save(tmp_path / "toy.collins")
    expected = toy.parse("IBM bought Lotus.", k=2)
    for other in [Parser(tmp_path / "toy.collins"), pickle.loads(pickle.dumps(toy)), train(gold, 3)]:
        assert other.parse("IBM bought Lotus.", k=2) == pickle.loads(pickle.dumps(expected))
    node = expected.tree.children[0].children[1]
    assert pickle.loads(pickle.dumps(node)).head_word == "bought"


def test_errors_are_exceptions(parser, tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        Parser(tmp_path / "absent")
    with pytest.raises(CollinsError, match="toy.mrg: this is not a model"):
        Parser(TOY)
    with pytest.raises(CollinsError, match="no built-in model"):
        Parser(4)
    with pytest.raises(TypeError, match="a token is"):
        parser.parse([1, 2])
    (tmp_path / "bad.mrg").write_text("(S (NN a))\n(S (NN b c))\n")
    with pytest.warns(UserWarning, match="bad.mrg:2:"):
        assert len(read_trees(tmp_path / "bad.mrg")) == 1
    with pytest.raises(CollinsError, match="bad.mrg:2:"):
        train(tmp_path / "bad.mrg", strict=True)


@pytest.mark.parametrize(
    "call",
    [
        "collins_parser.Parser(search='beam').parse_text('The old man the boats in the park by the sea. ' * 10**5)",
        f"collins_parser.train([{str(TOY)!r}] * 3000, rerank=True)",
    ],
)
def test_ctrl_c_ends_a_long_call(call):
    # A shell's background job starts with SIGINT ignored, and so do its children.
    script = f"""
import collins_parser, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(2, print, ['busy']).start()
{call}"""
    child = subprocess.Popen(
        [sys.executable, "-uc", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    try:
        # The timer can print only because the call has let go of the GIL.
        assert child.stdout.readline() == "busy\n"
        child.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in child.communicate(timeout=60)[1]
    finally:
        child.kill()
