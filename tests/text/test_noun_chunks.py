import pytest
import spacy
import tiny_language
from spacy.tokens import Doc

from spacy_depalgos._text.noun_chunks import is_universal, noun_chunks


def chunks(tree):
    """Each word is form/POS/head/label, with heads counted from 0."""
    words, pos, heads, deps = map(list, zip(*(word.split("/") for word in tree.split())))
    doc = Doc(spacy.blank("xx").vocab, words, pos=pos, heads=list(map(int, heads)), deps=deps)
    return [doc[start:end].text for start, end, _ in noun_chunks(doc)]


@pytest.mark.parametrize(
    "tree, expected",
    [
        (
            "She/PRON/1/nsubj sat/VERB/1/ROOT on/ADP/5/case my/PRON/5/nmod:poss old/ADJ/5/amod "
            "chair/NOUN/1/obl",
            ["She", "my old chair"],
        ),
        ("o/DET/1/det gato/NOUN/1/ROOT preto/ADJ/1/amod ./PUNCT/1/punct", ["o gato preto"]),
        ("tea/NOUN/0/ROOT and/CCONJ/2/cc Mary/PROPN/0/conj Ann/PROPN/2/flat", ["tea", "Mary Ann"]),
        ("cup/NOUN/0/ROOT of/ADP/2/case tea/NOUN/0/nmod", ["cup", "tea"]),
    ],
)
def test_base_noun_phrases(tree, expected):
    assert chunks(tree) == expected


def test_any_language_has_them_also_after_loading(tmp_path):
    tiny_language.pipeline().to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    for doc in (nlp("Ana zuzatou-lo do gogits."), *nlp.pipe(["Ana zuzatou-lo."] * 2, n_process=2)):
        assert next(doc.noun_chunks).text == "Ana"


def test_other_pipelines_and_schemes_keep_spacy_s():
    tiny_language.pipeline()
    assert spacy.blank("xx").vocab.get_noun_chunks is None
    assert spacy.blank("en").vocab.get_noun_chunks is not noun_chunks
    assert not is_universal(["nsubj", "dobj", "prep", "pobj", "nmod"])
