"""Letters that are read as others, Korean syllables, compounds and listed lemmas."""

from functools import partial

import pytest
import spacy
import tiny_language
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depalgos._text.letters import read_letters

STEMS = [
    a + b + c for a in "bdfgklm" for b in "aeiou" for c in ("rt", "ng", "lz", "ck", "mp", "ft")
]


def lemmatizer(pairs, pos="NOUN", **sources):
    """Return a function from a form to its lemma, by a lemmatizer that has been saved."""
    nlp = spacy.blank("xx")
    component = nlp.add_pipe("depalgos_lemmatizer")
    docs = [Doc(nlp.vocab, [form], lemmas=[lemma], pos=[pos]) for form, lemma in pairs]
    examples = [Example(doc, doc) for doc in docs]
    component.initialize(examples.copy, **sources)
    for _ in range(5):
        component.update(examples)
    component.from_bytes(component.to_bytes())
    return partial(lemma_by, component, pos)


def lemma_by(component, pos, form):
    return component(Doc(component.vocab, [form], pos=[pos]))[0].lemma_


def written(file, text):
    file.write_text(text, "utf-8")
    return file


def test_a_file_of_letters_has_pairs_and_letters_to_pass_over(tmp_path):
    assert read_letters(written(tmp_path / "a", "ё\tе\n\n\u0301\n")) == {"ё": "е", "\u0301": ""}
    assert read_letters(written(tmp_path / "a", "е\u0308\tе\n")) == {"ё": "е"}
    with pytest.raises(ValueError, match="a, line 2: expected a letter"):
        read_letters(written(tmp_path / "a", "ё е\nsch ш\n"))


def test_a_lemma_is_the_same_however_its_letters_are_written(tmp_path):
    letters = written(tmp_path / "letters", "ё\tе\n\u0301\n")
    lemma_of = lemmatizer([("ёлку", "ёлка"), ("елка", "елка")], letters=letters)
    assert {*map(lemma_of, ["ёлку", "елку", "е\u0301лку", "ёлка"])} == {"елка"}


def test_a_tokenizer_cuts_other_letters_alike_and_keeps_them(tmp_path):
    others = {chr(ord(letter) + 100): letter for letter in tiny_language.CHARACTERS}
    letters = written(tmp_path / "letters", "".join(f"{a}\t{b}\n" for a, b in others.items()))
    nlp = tiny_language.unspaced_pipeline(letters=letters)
    nlp.tokenizer.from_bytes(nlp.tokenizer.to_bytes())
    respell = str.maketrans({new: old for old, new in others.items()})
    expected = [token.text.translate(respell) for token in nlp(tiny_language.UNSPACED_TEXT)]
    assert [token.text for token in nlp("".join(expected))] == expected and len(expected) > 15


def test_a_final_consonant_comes_off_a_korean_stem_that_is_new():
    pairs = [("간다", "가+ㄴ다"), ("본다", "보+ㄴ다"), ("잔다", "자+ㄴ다"), ("먹는", "먹+는")]
    assert list(map(lemmatizer(pairs, "VERB"), ["쓴다", "먹는"])) == ["쓰+ㄴ다", "먹+는"]


def test_a_compound_inflects_as_its_last_part(tmp_path):
    lexicon = written(tmp_path / "lexicon", "Haus\tHäuser\nMaus\tMäuse\n")
    pairs = [(f"{stem.title()}häuser", f"{stem.title()}haus") for stem in STEMS[:20]]
    assert lemmatizer(pairs, lexicon=lexicon)("Feldmäuse") == "Feldmaus"


@pytest.mark.parametrize(("ending", "is_borne_out"), [("", True), ("x", False)])
def test_a_lexicon_decides_only_where_the_treebank_bears_it_out(tmp_path, ending, is_borne_out):
    rows = "".join(f"{stem}\t{stem}st\n" for stem in STEMS) + "sein\twarst\n"
    pairs = [(f"{stem}st", stem + ending) for stem in STEMS]
    lemma_of = lemmatizer(pairs, "VERB", lexicon=written(tmp_path / "a", rows))
    assert bool(lemma_of.args[0]._spelling.as_listed) == is_borne_out
    assert lemma_of("warst") == "sein"
