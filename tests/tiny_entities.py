"""A small pipeline whose tagger, parser and ner share one network."""

from functools import cache
from itertools import product

import spacy
from small_parsers import SMALL_NEURAL
from spacy.training import Example
from support import fit

PEOPLE, PLACES = ["Ada Byron", "Tom", "Mary Ann Lee", "Omar"], ["Paris", "New York", "Oslo"]
TEXT = "Ada Byron visited New York"


def example(nlp, person, place, kinds=("PERSON", "GPE"), trees=True):
    doc = nlp.make_doc(f"{person} visited {place}")
    verb, last = len(person.split()), len(doc) - 1
    gold = {"entities": [(0, len(person), kinds[0]), (len(person) + 9, len(doc.text), kinds[1])]}
    if trees:
        before, after = verb - 1, last - verb - 1
        gold["heads"] = [verb - 1] * before + [verb, verb] + [last] * after + [verb]
        gold["deps"] = ["compound"] * before + ["nsubj", "ROOT"] + ["compound"] * after + ["dobj"]
        gold["tags"] = ["NNP"] * verb + ["VBD"] + ["NNP"] * (last - verb)
    return Example.from_dict(doc, gold)


def examples(nlp, **options):
    return [example(nlp, *names, **options) for names in product(PEOPLE, PLACES)]


def blank():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural_tagger", "tagger")
    config = {"model": SMALL_NEURAL, "write_tags": False, "precision": 8}
    nlp.add_pipe("depalgos_neural", "parser", config=config)
    nlp.add_pipe("depalgos_neural_ner", "ner")
    return nlp


@cache
def pipeline():
    """Shared between tests: do not change it."""
    nlp = blank()
    return fit(nlp, examples(nlp), epochs=40)


def entities(doc):
    return [(span.text, span.label_) for span in doc.ents]
