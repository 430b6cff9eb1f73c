"""What spaCy's own functions make of our labels and factories."""

import pickle

import spacy
import srsly

import spacy_depalgos
from spacy_depalgos._spacy.glossary import explain_labels


def test_spacy_explains_every_english_label():
    labels = spacy_depalgos.load("en").get_pipe("parser").labels
    assert len(labels) > 40 and all(map(spacy.explain, labels))


def test_any_subtype_is_explained_by_its_type_and_spacy_s_words_stay():
    before = spacy.explain("obl")
    explain_labels(["obl", "obl:about"])
    assert spacy.explain("obl") == before
    assert spacy.explain("obl:about") == f"{before} (subtype 'about')"


def test_the_names_of_factories_are_plain_strings():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_swap", "parser")
    for pipeline in (nlp, pickle.loads(pickle.dumps(nlp))):
        assert srsly.yaml_dumps(dict(pipeline.pipe_factories)) == "parser: depalgos_swap\n"
