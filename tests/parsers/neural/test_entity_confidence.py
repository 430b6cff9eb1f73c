"""`span._.entity_confidence`, and entities in tables."""

import numpy as np
import pytest
import spacy
from spacy.tokens import DocBin, Span
from tiny_entities import PEOPLE, TEXT, entities, example, pipeline

from spacy_depalgos._docs.cells import find_cell_starts


@pytest.fixture
def nlp(tmp_path):
    pipeline().to_disk(tmp_path / "tiny")
    return spacy.load(tmp_path / "tiny", config={"components.ner.confidence": True})


def confidences(doc):
    return [span._.entity_confidence for span in doc.ents]


def test_only_the_setting_gives_it_and_it_follows_the_doc(nlp):
    assert confidences(pipeline()(TEXT)) == [None, None]
    doc = nlp(TEXT)
    assert entities(doc) == entities(pipeline()(TEXT)) and 0.5 < min(confidences(doc)) < 1
    assert list(map(confidences, nlp.pipe(["", " ", TEXT]))) == [[], [], confidences(doc)]
    stored = DocBin().from_bytes(DocBin(docs=[doc], store_user_data=True).to_bytes())
    assert confidences(next(stored.get_docs(nlp.vocab))) == confidences(doc)
    assert confidences(doc[2:].as_doc(copy_user_data=True)) == confidences(doc)[1:]


def test_an_entity_that_was_given_has_none(nlp):
    doc = nlp.make_doc(TEXT)
    doc.set_ents([Span(doc, 0, 2, "CLIENT")], default="missing")
    given, found = confidences(nlp(doc))
    assert given is None and found > 0.5


def test_calibration_finds_the_share_that_is_right_and_is_saved(nlp, tmp_path):
    kinds = [("PERSON", "GPE")] + [("PERSON", "ORG")] * 3
    held_out = [example(nlp, name, "New York", some) for name in PEOPLE for some in kinds * 10]
    nlp.get_pipe("ner").calibrate(held_out)
    nlp.get_pipe("ner").add_label("LAW")
    nlp.to_disk(tmp_path / "calibrated")
    docs = spacy.load(tmp_path / "calibrated").pipe(one.text for one in held_out)
    assert np.mean(list(map(confidences, docs)), axis=0) == pytest.approx([1, 0.25], abs=0.05)
    assert not held_out[0].predicted.ents


def test_calibration_allows_for_a_teacher_s_mistakes(nlp):
    held_out = [example(nlp, name, "New York", ("PERSON", "GPE")) for name in PEOPLE * 40]
    nlp.get_pipe("ner").calibrate(held_out, precision=0.8)
    docs = nlp.pipe(one.text for one in held_out)
    assert np.mean(list(map(confidences, docs))) == pytest.approx(0.8, abs=0.03)
    with pytest.raises(ValueError, match="`precision`"):
        nlp.get_pipe("ner").calibrate(held_out, precision=80)


def test_calibration_needs_entities(nlp):
    bare = spacy.training.Example(nlp.make_doc(TEXT), nlp.make_doc(TEXT))
    with pytest.raises(ValueError, match="needs examples with gold entities"):
        nlp.get_pipe("ner").calibrate([bare])


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("Ada Byron\tParis", "AP"),
        ("Name \t\t City\nTom\tOslo\r\nMore text\nand more", "NCTOM"),
        ("\tAn indented\n\tline\t", ""),
    ],
)
def test_cells_are_what_tabs_divide(text, cells):
    assert "".join(text[at] for at in find_cell_starts(text)) == cells


def test_no_entity_runs_from_one_cell_into_the_next():
    assert ("Ada Byron", "PERSON") in entities(pipeline()(f"\t{TEXT}"))
    assert entities(pipeline()(TEXT.replace("w Y", "w\n\tY")))[1] == ("New\n\tYork", "GPE")
    for text in (TEXT.replace(" ", "\t"), "Tom\tAda\nByron visited Oslo"):
        assert not any(span.text.split()[1:] for span in pipeline()(text).ents)
