"""Copies of labelled sentences that are written in other ways."""

import re

import pytest
import spacy
from spacy.tokens import Doc
from support import ROOT

from spacy_depalgos._docs.soft_targets import SoftTarget
from spacy_depalgos._training.augmentation.variations import Conventions, with_variants
from spacy_depalgos._training.data.annotated import as_docs, from_paragraphs

VOCAB = spacy.blank("en").vocab
ENGLISH = Conventions.read(ROOT / "manifests/variations/en.yml")
ROWS = """
Well INTJ 4 intj O; , PUNCT 4 punct O; Ana PROPN 4 nsubj B-PERSON; has AUX 4 aux O;
paid VERB 4 ROOT O; $ SYM 6 nmod O; 20 NUM 4 dobj B-MONEY; on ADP 4 prep O; May PROPN 7 pobj B-DATE;
5 NUM 8 nummod I-DATE; 2020 NUM 8 nummod I-DATE; for ADP 4 prep O; rent NOUN 11 pobj O;
. PUNCT 4 punct O"""
WORDS, TAGS, HEADS, LABELS, MARKS = map(list, zip(*map(str.split, ROWS.split(";"))))


@pytest.fixture(scope="module")
def item():
    spaces = [at not in (0, 5, 12) for at in range(len(WORDS))]
    doc = Doc(VOCAB, WORDS, spaces, pos=TAGS, heads=[*map(int, HEADS)], deps=LABELS, ents=MARKS)
    (own,) = from_paragraphs([doc])
    return own._replace(soft_targets={11: SoftTarget([(4, 0.7), (6, 0.3)], [])})


@pytest.fixture(scope="module")
def variants(item):
    made = [one for one in with_variants([item] * 1500, 0.1, ENGLISH, 0) if one is not item]
    return list(zip(made, as_docs(made, VOCAB, morphology=False, size=1)))


def test_the_share_of_careless_copies_is_kept_and_they_have_the_original_s_tree(item):
    assert list(with_variants([item] * 9, 0, None, 0)) == [item] * 9
    copies = [one for one in with_variants([item] * 1000, 0.2, None, 0) if one is not item]
    assert 170 < len(copies) < 230
    bare = next(one for one in copies if len(one.sentence.words) == len(WORDS) - 2)
    assert bare.sentence.text == "well ana has paid $20 on may 5 2020 for rent"
    assert bare.sentence.heads == [4, 4, 4, 0, 6, 4, 4, 7, 8, 8, 4, 11]
    assert bare.soft_targets == {10: SoftTarget([(3, 0.7), (5, 0.3)], [])}


def test_every_variant_keeps_its_arcs_and_its_entities(variants):
    parsed = [doc for _, doc in variants if doc.has_annotation("DEP")]
    for doc in (doc for doc in parsed if not any(token.like_url for token in doc)):
        arcs = {(token.lower_, token.dep_, token.head.lower_) for token in doc}
        assert {("ana", "nsubj", "paid"), ("rent", "pobj", "for")} <= arcs
        assert [span.label_ for span in doc.ents] == ["PERSON", "MONEY", "DATE"]
        assert doc.ents[0].text.lower() == "ana" and "20" in doc.ents[1].text
    assert len(parsed) < len(variants)  # The rows of tables have none.


@pytest.mark.parametrize(
    "pattern",
    [
        r"Ana's paid",
        r"Rent",
        r"^>",
        r"\[\d+\]",
        r"[A-Z][a-z]+ Ana",
        r"20 €",
        r"USD 20",
        r"Well, https://\S+/ has paid",
        r"\d\.\d\d\.",
    ],
)
def test_each_way_of_writing_is_made(variants, pattern):
    assert any(re.search(pattern, doc.text) for _, doc in variants)


@pytest.mark.parametrize("text, key", [("titles: Dr", "titles"), ("colours: [red]", "colours")])
def test_a_faulty_file_is_named_with_its_key(text, key, tmp_path):
    (file := tmp_path / "it.yml").write_text(text)
    with pytest.raises(ValueError, match=f"it.yml: `{key}`"):
        Conventions.read(file)
