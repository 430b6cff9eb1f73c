"""Corpora that mark some types of entity, and mark them coarsely."""

import pytest
import spacy
import srsly
from small_parsers import SMALL_NEURAL
from spacy.util import fix_random_seed
from support import demo_examples

from spacy_depalgos._network.optimizers.shampoo import create_shampoo
from spacy_depalgos._training.data.annotated import Annotated, as_docs
from spacy_depalgos._training.data.corpus import make_example
from spacy_depalgos._training.data.entity_corpora import EntityScheme, names_f1, read_entity_corpus
from spacy_depalgos.treebank.conllu import sentences_from_text

COARSE = EntityScheme({"LOC": ["GPE", "FAC"], "PER": ["PERSON"]}, ["DATE"])
FINE = EntityScheme({name: [name] for name in ("GPE", "DATE")})
TREE = """\
1-2	Im	_	_	_	_	_	_	_	_
1	In	in	ADP	_	_	3	case	_	_
2	dem	der	DET	_	_	3	det	_	_
3	Harz	Harz	PROPN	_	_	0	root	_	_

"""


def corpus(folder, scheme, *records, treebank=()):
    srsly.write_jsonl(folder / "a.jsonl", [{"text": t, "entities": e} for t, e in records])
    return list(read_entity_corpus([folder / "a.jsonl"], scheme, spacy.blank("xx"), treebank))


def test_a_sentence_of_the_treebank_keeps_its_words_and_its_tree(tmp_path):
    treebank = map(Annotated, sentences_from_text(TREE, "a tree"))
    records = ("Im  Harz", [[4, 8, "LOC"]]), ("Annas Oper", [[0, 4, "PER"], [6, 10, "MISC"]])
    known, other = corpus(tmp_path, COARSE, *records, treebank=treebank)
    assert known.sentence.heads == [3, 3, 0] and not other.has_heads
    assert known.entities == [(2, "DATE\t"), (2, "DATE\t"), (3, "GPE\tFAC\t")]
    assert other.entities == [(3, "PERSON\t"), (2, "DATE\t")]


def test_a_network_fills_in_what_one_corpus_leaves_open_from_another(tmp_path):
    fix_random_seed(0)
    text = "Tom left Paris today"
    items = corpus(tmp_path, COARSE, (text, [[0, 3, "PER"], [9, 14, "LOC"]])) * 9
    items += corpus(tmp_path, FINE, ("left Paris today", [[5, 10, "GPE"], [11, 16, "DATE"]]))
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural", "parser", config={"model": SMALL_NEURAL})
    nlp.add_pipe("depalgos_neural_ner", "ner")
    examples = list(map(make_example, as_docs(items, nlp.vocab, morphology=False, size=1)))
    nlp.initialize(lambda: demo_examples(nlp) + examples)
    optimizer = create_shampoo(0.02)
    for _ in range(60):
        nlp.update(examples, sgd=optimizer)
    assert nlp.get_pipe("ner").labels == ("DATE", "FAC", "GPE", "PERSON")
    assert [span.label_ for span in nlp(text).ents] == ["PERSON", "GPE", "DATE"]


def test_names_are_scored_by_whole_words_and_kinds(tmp_path):
    marked = [[0, 4, "PER"], [14, 18, "LOC"], [23, 26, "LOC"]]
    corpus(tmp_path, COARSE, ("Annas Haus in Bonn und Ulm heute", marked))
    nlp = spacy.blank("xx")
    found = {"Annas": "PERSON", "Bonn": "FAC", "Ulm": "ORG", "heute": "DATE"}
    nlp.add_pipe("entity_ruler").add_patterns(
        [{"pattern": p, "label": k} for p, k in found.items()]
    )
    assert names_f1(nlp, tmp_path / "a.jsonl", COARSE) == pytest.approx(200 / 3)
