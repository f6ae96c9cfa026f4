import pickle

import spacy
from spacy.tokens import Doc

TEXT = "IBM bought Lotus.\n\nThe  store (we think) closed."


def pipeline(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("collins", config=config)
    return nlp


def parses(doc):
    return [str(sentence._.parse) for sentence in doc.sents]


def test_each_sentence_gets_a_tree_over_its_own_tokens():
    nlp = pipeline()
    doc = nlp(TEXT)
    assert [sentence._.parse.tree.words() for sentence in doc.sents] == [
        [t.text for t in s] for s in doc.sents
    ]
    assert next(doc.sents)._.parse.tree.head_word == "bought"
    assert doc[1:3]._.parse is None
    assert parses(Doc(nlp.vocab).from_bytes(doc.to_bytes())) == parses(doc)
    assert parses(pickle.loads(pickle.dumps(nlp))(TEXT)) == parses(doc)
    assert len(nlp("")) == 0


def test_a_saved_pipeline_has_its_model(toy, tmp_path):
    toy.save(tmp_path / "toy.collins")
    for name, nlp in [("own", pipeline(model=str(tmp_path / "toy.collins"))), ("builtin", pipeline(model=3))]:
        expected = parses(nlp(TEXT))
        nlp.to_disk(tmp_path / name)
        (tmp_path / "toy.collins").unlink(missing_ok=True)
        assert parses(spacy.load(tmp_path / name)(TEXT)) == expected
