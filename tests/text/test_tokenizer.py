import copy
import pickle
from contextlib import suppress
from random import Random

import numpy as np
import pytest
import spacy
import tiny_language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from support import mutate
from tiny_language import TEXT

from spacy_depalgos._core import storage
from spacy_depalgos._training.loop.tokenizer_choice import ENGLISH
from spacy_depalgos.treebank.conllu import sentences_from_text
from spacy_depalgos.treebank.output import sentences_from_docs

FORMS = ["Porto Velho", "zuzatou", "lo", "de", "o", "gogits", "."]
FORMS += ["Ana", "fifatou", "lo", "a a", "lulut", "."]


def blank():
    return spacy.blank("xx", config={"nlp": {"tokenizer": tiny_language.LEARNED}})


@pytest.fixture
def nlp():
    return pickle.loads(pickle.dumps(tiny_language.pipeline()))


def words(doc):
    return [token._.true_form for token in doc]


def test_unseen_multiword_tokens_and_words_with_spaces(nlp):
    doc = nlp(TEXT)
    assert doc.text == TEXT and words(doc) == FORMS
    assert [token.text for token in doc[3:5]] == ["d", "o"]


def test_conllu_has_the_ranges_and_the_true_forms(nlp):
    gold = list(sentences_from_text(tiny_language.conllu(8, seed=1), "gold"))
    written = sentences_from_docs([nlp(" ".join(sentence.text for sentence in gold))])
    assert [sentence.rows for sentence in written] == [sentence.rows for sentence in gold]


def test_any_string_comes_back_as_the_text(nlp):
    random = Random(0)
    pieces = [
        *TEXT.split(),
        *" \t\n\r\u00a0\u3000\u200d\u0301\0.-@/😀字ß",
        " ",
        " ",
        "à",
        "http://a.b",
    ]
    nlp.tokenizer.add_special_case("do à", [{"ORTH": "do à"}])
    for _ in range(1500):
        text = "".join(
            random.choice(pieces) if random.random() < 0.9 else chr(random.randrange(0xD800))
            for _ in range(random.randrange(12))
        )
        doc = nlp.make_doc(text)
        assert doc.text == text and all(token.text for token in doc)


def test_a_script_without_spaces():
    random, nlp = Random(0), blank()
    lexicon = ["".join(chr(0x4E00 + random.randrange(60)) for _ in range(n)) for n in [2, 3] * 10]
    sentences = [random.choices(lexicon, k=8) for _ in range(80)]
    docs = [Doc(nlp.vocab, sentence, [False] * 8) for sentence in sentences]
    nlp.initialize(lambda: [Example(doc, doc) for doc in docs[5:]])
    assert [words(nlp(doc.text)) for doc in docs[:5]] == sentences[:5]


@pytest.mark.parametrize("address", ["https://a.org/x-lo?b=1.c", "ana.do-lo@porto.example.pt"])
def test_addresses_stay_whole(nlp, address):
    assert words(nlp.make_doc(f"Ana {address}.")) == ["Ana", address, "."]


def test_special_cases_are_obeyed_and_saved(nlp):
    nlp.tokenizer.add_special_case("gimme", [{"ORTH": "gim", "NORM": "give"}, {"ORTH": "me"}])
    for one in (nlp, blank().from_bytes(nlp.to_bytes())):
        assert [token.norm_ for token in one.make_doc("gimme.")] == ["give", "me", "."]
    with pytest.raises(ValueError, match="must spell it"):
        nlp.tokenizer.add_special_case("gimme", [{"ORTH": "give"}])


def test_true_forms_survive_disk_docbin_and_processes(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    stored = DocBin(docs=[nlp(TEXT)], store_user_data=True).get_docs(nlp.vocab)
    for doc in (spacy.load(tmp_path)(TEXT), *stored, *nlp.pipe([TEXT] * 2, n_process=2)):
        assert words(doc) == FORMS


def test_data_without_spacing_gets_a_rule_and_a_warning():
    nlp = blank()
    docs = [
        Doc(nlp.vocab, ["We", "saw", "(", name, ")", "."]) for name in ["Ann", "Bob", "Cy", "Di"]
    ]
    with pytest.warns(UserWarning, match="no SpaceAfter"):
        nlp.initialize(lambda: [Example(doc, doc) for doc in docs * 20])
    assert words(nlp("We saw (Ann).")) == ["We", "saw", "(", "Ann", ")", "."]


def test_an_untrained_tokenizer_says_so():
    with pytest.warns(UserWarning, match="untrained"):
        assert words(blank()("a b.")) == ["a", "b."]


def test_wrong_contents_are_refused_or_harmless(nlp):
    random, saved = np.random.default_rng(0), storage.unpack(nlp.tokenizer.to_bytes())
    for _ in range(150):
        with suppress(ValueError):
            nlp.tokenizer.from_bytes(storage.pack(mutate(copy.deepcopy(saved), random)))
        assert nlp.make_doc(TEXT).text == TEXT


@pytest.mark.parametrize(
    "text, expected",
    [
        ("e-mail non-members", "e-mail non-members"),
        ("a well-known 10-day trip!!", "a well - known 10 - day trip !!"),
        ("Call 555-1234 at 5pm", "Call 555-1234 at 5 pm"),
    ],
)
def test_the_english_rules_follow_the_treebank(text, expected):
    rules = {"@tokenizers": "spacy_depalgos.EnglishTokenizer.v1"}
    assert words(spacy.blank("en", config={"nlp": {"tokenizer": rules}})(text)) == expected.split()


def test_skipping_places_changes_no_english_token(monkeypatch):
    random, config = Random(0), {"nlp": {"tokenizer": ENGLISH}}
    pieces = [*"aZé5'’-.,:()/$%°_!…", "km", "US$", "pm", "'s", "non", "...", " ", " "]
    text = "".join(random.choices(pieces, k=20_000))
    quick = spacy.blank("en", config=config)
    monkeypatch.setattr("spacy_depalgos._text.tokenizer.english._only_at", lambda _, rules: rules)
    assert quick(text).to_array("ORTH").tolist() == [
        t.orth for t in spacy.blank("en", config=config)(text)
    ]
