"""The bundled pipelines on the kinds of text that users bring."""

import unicodedata
from functools import cache

import pytest
from spacy.tokens import Span
from support import arcs

import spacy_depalgos

load = cache(spacy_depalgos.load)
# Each text has a bar where a sentence should end.
BOUNDARIES = {
    "abbreviation before a number": "The curve in Fig. 7 is flat. |Nobody knows why.",
    "abbreviation in a citation": "Moreno et al. found no such effect. |We tried again.",
    "abbreviation before a quantity": "The tank holds approx. 40 litres of water.",
    "heading in title case": "Why We Left The City And Never Came Back",
    "abbreviation at the end": "Her parents moved to the U.S. |They opened a bakery.",
    "closing quote": "He said, “The shop is closed.” |Then he went home.",
    "ellipsis": "I waited and waited… |She never came.",
    "list items": "You will need these:\n|- a sharp knife\n|- two large onions",
    "wrapped line": "The committee met again on\nTuesday to discuss the plan. |It was short.",
}


@pytest.fixture(params=["en", "en_neural"])
def nlp(request):
    return load(request.param)


@pytest.mark.parametrize("kind", BOUNDARIES)
def test_sentence_boundaries(nlp, kind):
    sentences = BOUNDARIES[kind].split("|")
    assert [s.text_with_ws for s in nlp("".join(sentences)).sents] == sentences


def test_no_boundary_falls_inside_an_entity(nlp):
    text = "We saw Stop! Or My Mom Will Shoot last night."
    assert len(list(nlp(text).sents)) == 2
    doc = nlp.make_doc(text)
    doc.ents = [Span(doc, 2, 9, "WORK")]
    assert len(list(nlp(doc).sents)) == 1


def test_typography_does_not_change_the_analysis(nlp):
    plain = """She said, "I don't like Zoé's café - it's dull..." and left."""
    fancy = unicodedata.normalize(
        "NFD", "She said, “I don’t like Zoé’s café – it’s dull…” and left."
    )
    first, second = nlp(plain), nlp(fancy)
    assert second.text == fancy and arcs(first) == arcs(second)
    assert [token.tag_ for token in first] == [token.tag_ for token in second]


def test_lemmas_and_noun_chunks(nlp):
    doc = nlp("The children were eating red apples in my garden.")
    assert [token.lemma_ for token in doc[:6]] == ["the", "child", "be", "eat", "red", "apple"]
    assert [chunk.text for chunk in doc.noun_chunks] == ["The children", "red apples", "my garden"]
