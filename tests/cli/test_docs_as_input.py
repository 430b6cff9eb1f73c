"""`parse` gives a Doc for each Doc of a .spacy file, with all that it does not predict."""

import numpy as np
import pytest
import spacy
from spacy.tokens import DocBin, Span
from support import arcs, starts

import spacy_depalgos

TEXTS = ["Maria Lopez took aspirin. She  left\nBoeing.", "", "Rain", " "]


@pytest.fixture(scope="module")
def web():
    return spacy_depalgos.load("en_web")


def save(docs, name="in.spacy"):
    DocBin(docs=docs, store_user_data=True).to_disk(name)
    return name


def load(name):
    return list(DocBin().from_disk(name).get_docs(spacy.blank("en").vocab))


def analysis(doc):
    return [(t.text_with_ws, t.tag_, t.lemma_, t.ent_type_, t.is_sent_start) for t in doc], arcs(
        doc
    )


def test_each_doc_keeps_what_is_not_predicted(command, web):
    docs = [web.make_doc(text) for text in TEXTS]
    for number, doc in enumerate(docs):
        doc.cats, doc.spans["mine"] = {"news": number / 2}, [doc[:2]] if len(doc) else []
        doc.user_data.update(id=number, vector=np.arange(3.0))
    name = save(docs)
    for output in ("once.spacy", "twice.spacy"):
        assert command("parse", name, "-m", "en_web", "-o", name := output) == (0, "", "")
        for before, after in zip(docs, load(output), strict=True):
            assert analysis(after) == analysis(web(before.text))
            assert after.cats == before.cats and after.user_data["id"] == before.user_data["id"]
            assert after.user_data["vector"].tolist() == [0, 1, 2]
            assert {k: list(map(str, group)) for k, group in after.spans.items()} == {
                "mine": list(map(str, before.spans["mine"]))
            }


def test_an_earlier_analysis_is_replaced_but_not_the_user_s_entities(command, web):
    doc = spacy_depalgos.load("en")(TEXTS[0])
    doc[2].lemma_ = "stale"
    doc.ents = [Span(doc, 0, 2, "ORG", kb_id="Q1"), Span(doc, 2, 3, "GPE"), Span(doc, 3, 4, "DRUG")]
    command("parse", save([doc]), "-m", "en_web", "-o", "out.spacy")
    [after] = load("out.spacy")
    assert arcs(after) == arcs(web(TEXTS[0])) and after[2].lemma_ == "take"
    found = [(entity.text, entity.label_, entity.kb_id_) for entity in after.ents]
    assert found == [("Maria Lopez", "ORG", "Q1"), ("aspirin", "DRUG", ""), ("Boeing", "ORG", "")]
    command("parse", "in.spacy", "-m", "en_neural", "--keep-tags", "-o", "out.spacy")
    [after] = load("out.spacy")
    assert after[2].lemma_ == "stale" and len(after.ents) == 3


def test_given_boundaries_bind_and_missing_ones_are_found(command, web):
    bare, whole = (web.make_doc("It rained. We left.") for _ in range(2))
    for token in whole[1:]:
        token.is_sent_start = False
    command("parse", save([bare, whole]), "-o", "out.spacy")
    assert list(map(starts, load("out.spacy"))) == [[0, 3], [0]]
    lines = command("parse", "in.spacy").out.splitlines()
    texts = [line[9:] for line in lines if line.startswith("# text")]
    assert texts == ["It rained.", "We left.", "It rained. We left."]
