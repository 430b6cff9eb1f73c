"""A teacher's doubts, on their way through its Docs and the shards into a student's loss."""

import numpy as np
import pytest
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab
from support import TEXTS, arcs, reconfigured, trained

from spacy_depalgos._docs.soft_targets import SoftTarget, read_soft_targets, write_soft_targets
from spacy_depalgos._training.data.sentence_corpus import create_sentence_corpus
from spacy_depalgos._training.distilling.labelling import Labelled, write_shards
from spacy_depalgos.treebank.docs import write_docs

UNCLEAR = "Rain  fell.  Saw with on man   hill the telescope of that by reports. Door old paint."
WORDS = ["We", "saw", "old", "men", "with", "hats"]
TREE = {"heads": [1, 1, 3, 1, 5, 3], "deps": ["nsubj", "ROOT", "amod", "obj", "case", "nmod"]}
DOUBT = SoftTarget([(3, 0.7), (1, 0.3)], [("nmod", 0.6), ("obl", 0.4)])


def in_words(docs):
    """The targets with forms in place of tokens."""
    return [
        (doc[token].text, [(doc[head].text, share) for head, share in heads], list(labels))
        for doc in docs
        for token, (heads, labels) in read_soft_targets(doc).items()
    ]


def taught(tree, targets):
    """The student's probabilities of the last word's heads and labels, after many updates."""
    nlp = reconfigured("neural", soft_targets=True)
    example = Example.from_dict(Doc(nlp.vocab, WORDS), tree)
    write_soft_targets(example.reference, targets)
    parser, optimizer = nlp.get_pipe("parser"), nlp.resume_training()
    parser._adapting = False
    parser.model.get_ref("tok2vec").attrs["feature_dropout"] = 0
    for _ in range(150):
        parser.update([example], sgd=optimizer)
    return read_soft_targets(parser(Doc(nlp.vocab, WORDS)))[5]


def test_a_teacher_notes_its_doubts_only_if_asked_and_parses_as_before():
    texts = [*TEXTS, "", " ", UNCLEAR]
    plain = list(trained("neural").pipe(texts))
    docs = list(reconfigured("neural", soft_targets=True).pipe(texts))
    assert list(map(arcs, docs)) == list(map(arcs, plain)) and not in_words(plain)
    doc = docs[-1]
    assert (targets := read_soft_targets(doc))
    for token, (heads, labels) in targets.items():
        assert all(doc[h].sent == doc[token].sent and not doc[h].is_space for h, _ in heads)
        assert not heads or 0.9 < sum(share for _, share in heads) < 1.001
        assert all(label != "ROOT" for label, _ in labels)
    likeliest = {t: max(heads, key=lambda h: h[1])[0] for t, (heads, _) in targets.items() if heads}
    assert np.mean([doc[token].head.i == head for token, head in likeliest.items()]) > 0.5


def test_parsing_again_replaces_the_notes():
    nlp = reconfigured("neural", soft_targets=True)
    stale = nlp.make_doc(TEXTS[0])
    write_soft_targets(stale, dict.fromkeys(range(len(stale)), DOUBT))
    assert in_words([nlp(stale)]) == in_words([nlp(TEXTS[0])])


def test_doubts_reach_the_student_s_examples_without_the_whitespace(tmp_path):
    nlp = reconfigured("neural", soft_targets=True)
    docs = list(nlp.pipe([UNCLEAR, *TEXTS]))
    write_docs(docs, tmp_path / "labelled.spacy")
    write_shards(Labelled(tmp_path).sentences(), tmp_path / "shards")
    examples = create_sentence_corpus(tmp_path / "shards")(nlp)
    assert in_words(example.reference for example in examples) == in_words(docs) != []


def test_doubts_follow_merges_and_slices():
    doc = Doc(Vocab(), WORDS, **TREE)
    write_soft_targets(doc, {2: DOUBT, 5: DOUBT})
    assert read_soft_targets(doc[3:].as_doc(copy_user_data=True))[2].heads == [(0, 0.7)]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[1:3])
    assert [(t, own.heads) for t, own in read_soft_targets(doc).items()] == [
        (4, [(2, 0.7), (1, 0.3)])
    ]


def test_a_student_learns_the_teacher_s_probabilities():
    heads, labels = map(dict, taught(TREE, {5: DOUBT}))
    assert heads == pytest.approx(dict(DOUBT.heads), abs=0.1)
    assert labels == pytest.approx(dict(DOUBT.labels), abs=0.1)


def test_a_label_that_the_student_lacks_is_left_out():
    unknown = SoftTarget([], [("nmod", 0.3), ("unheard-of", 0.6), ("obl", 0.1)])
    labels = dict(taught(TREE, {5: unknown}).labels)
    assert labels == pytest.approx({"nmod": 0.75, "obl": 0.25}, abs=0.1)
