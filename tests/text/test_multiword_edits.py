from collections import Counter

import pytest
import spacy
import tiny_language

from spacy_depalgos._text.tokenizer.alignment import align
from spacy_depalgos._text.tokenizer.multiwords import MultiwordEdits
from spacy_depalgos._training.data.corpus import make_example
from spacy_depalgos.treebank.docs import read_docs


@pytest.mark.parametrize(
    "text, forms, pieces, groups",
    [
        ("do", "de o", "d o", "de | o"),
        ("fazê-lo", "fazer lo", "fazê -lo", "fazer | lo"),
        ("בהפגנה", "ב ה_ הפגנה", "ב הפגנה", "ב ה_ | הפגנה"),
        ("ביתו", "בית_ _של_ _הוא", "בית ו", "בית_ | _של_ _הוא"),
    ],
)
def test_a_word_that_is_not_written_takes_no_letter_of_the_stem(text, forms, pieces, groups):
    expected = pieces.split(), [group.split() for group in groups.split("|")]
    assert align(text, forms.split()) == expected


def test_an_unseen_token_is_made_from_its_own_characters():
    tokens = [(f"b{stem}", ("b", "h_", stem)) for stem in ("tmika", "dira", "gina")]
    edits = MultiwordEdits.count(Counter(tokens))
    assert edits.expand(["b", "smika"]) == (["b", "s", "mika"], ("bsmika", "b", "h_", "smika"))
    assert edits.expand(["b", "x"]) == (["b", "x"], ("bx", "b", "x"))


@pytest.mark.slow
def test_hebrew_stems_keep_their_letters(treebanks):
    nlp = spacy.blank("he", config={"nlp": {"tokenizer": tiny_language.LEARNED}})
    train, test = (treebanks / f"he_htb_part/he_htb_part-ud-{s}.conllu" for s in ("train", "test"))
    nlp.initialize(lambda: map(make_example, read_docs(train, nlp.vocab)))
    rows = (line.split("\t") for line in test.read_text("utf-8").splitlines())
    tokens = {"בשמיכה", *(row[1] for row in rows if row[0].replace("-", "x").isalnum())}
    known = set(train.read_text("utf-8").split())
    stems = [
        (text, token._.true_form)
        for text in tokens - known
        for token in nlp(text)
        if len(token._.true_form.strip("_")) > 4 and token._.true_form[0] != "_"
    ]
    assert len(stems) > 100
    assert [(text, stem) for text, stem in stems if stem[:2] not in text] == []
