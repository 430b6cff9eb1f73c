"""The tokens of everyday text. A bar marks each cut."""

import unicodedata
from functools import cache
from random import Random

import pytest
import spacy
import tiny_language
from spacy.matcher import PhraseMatcher

import spacy_depalgos
from spacy_depalgos._docs.typography import composed
from spacy_depalgos._text.graphemes import clusters

CUTS = {
    "codes": "x86|, ARM64 H2O i18n 4x4 B2C|. @user_99|: #topic (|C++|) F#|. notes.pdf",
    "names": "Reynolds Athens O'Brien Qur'an U.S.C. Ph.D. setup everyday horses",
    "emoji": "cake|🍰|🍰 go|!|🇫🇷|🇩🇪 ok|👍🏽|thanks 1️⃣ #️⃣ 👨‍👩‍👧|, (|☀️|)",
    "clitics": "DO|N'T bus|'ll Tom|'d dogs|'ve might|n't WE|'LL Sara|’ll should|n't|'ve",
    "units": "500|ml 200|g|. 16|GB 3|GHz 12|volts 1.5|kW 21st 1990s 3D 5|%|. 1990|–|1995",
    "marks": 'why|?|Because stop|!|Now one|;|two fact|.|[|3|] said|,|"|no|" 8|) below|)|:',
    "scripts": "Москва Αθήνα|, שלום नमस्ते|. 北京 ありがとう สวัสดี 서울|. مرحبا|! می‌خواهم",
}
# Each is one cluster by Unicode's annex 29.
CLUSTERS = ["🇫🇷", "👍🏽", "👩‍🔧", "7️⃣", "e\u0301", "\u1100\u1161\u11a8", "क्षि", "กำ", "ｶﾞ", ".\u0301"]
CLUSTERS += ["🏴\U000e0067\U000e0062\U000e007f", "\u0600١", "©\ufe0f", *"aZ5'.-()#@?/", "字"]


@cache
def tokenizer(name):
    if name == "tiny":
        return tiny_language.pipeline().tokenizer
    return spacy_depalgos.load(name, exclude=["senter", "tagger", "parser"]).tokenizer


def cut(name, text):
    return "".join(t.text + (t.whitespace_ or "|") for t in tokenizer(name)(text)).rstrip("|")


@pytest.mark.parametrize("name", ["en", "en_neural"])
@pytest.mark.parametrize("kind", CUTS)
def test_the_bundled_tokenizers(name, kind):
    assert cut(name, CUTS[kind].replace("|", "")) == CUTS[kind]


@pytest.mark.parametrize("kind", ["emoji", "scripts"])
def test_a_treebank_need_not_show_emoji_or_other_scripts(kind):
    assert cut("tiny", CUTS[kind].replace("|", "")) == CUTS[kind]


@pytest.mark.parametrize("name", ["en", "en_neural", "tiny"])
def test_no_cut_is_inside_a_grapheme_cluster(name):
    random = Random(0)
    for _ in range(1000):
        parts = random.choices(CLUSTERS, k=random.randrange(2, 7))
        assert clusters("".join(parts)) == parts
        starts = {len("".join(parts[:count])) for count in range(len(parts))}
        assert {token.idx for token in tokenizer(name)("".join(parts))} <= starts, parts


@pytest.mark.parametrize(
    "run", ["x" * 2500, "a" + "\u0301\u0323" * 25_000, "x" + "q\u0301" * 900], ids=len
)
def test_no_learned_word_is_longer_than_1000_characters(run):
    doc = tokenizer("en_neural")(run)
    assert doc.text == run and 999 <= max(map(len, doc)) <= 1000
    assert "q" not in run or all(token.text[0].isalpha() for token in doc)


def test_many_accents_are_composed_as_unicode_says():
    random = Random(0)
    for _ in range(200):
        text = "".join(random.choices("e\u0301\u0323\u0f73\u0344\u093e≠", [1, *[9] * 5, 1], k=150))
        assert composed(text) == unicodedata.normalize("NFC", text)


def test_every_character_is_composed_as_unicode_says_after_any_letter():
    for before in ("", "e", "и", "가"):
        texts = [before + chr(code) for code in range(0xD800)]
        assert list(map(composed, texts)) == [unicodedata.normalize("NFC", text) for text in texts]


def test_the_saved_rules_of_en_are_those_of_its_config():
    saved = spacy.blank("en").tokenizer.from_disk(spacy_depalgos.path("en") / "tokenizer")
    text = " ".join(CUTS.values()).replace("|", "")
    assert [t.text for t in saved(text)] == [t.text for t in tokenizer("en")(text)]


@pytest.mark.parametrize("phrase", ["5 p.m.", "Acme Inc.", "the U.S.", "pens etc.", "Jo Li Jr."])
def test_a_phrase_is_cut_alike_alone_and_in_a_sentence(phrase):
    tokenize = tokenizer("en_neural")
    matcher = PhraseMatcher(tokenize.vocab)
    matcher.add("phrase", [tokenize(phrase)])
    for text in ("See {} and go.", "See {} Then go.", "See {}", "See {}, too.", "See ({}) 3 times"):
        assert len(matcher(tokenize(text.format(phrase)))) == 1, text


def test_the_learned_tokenizer_has_spacys_norms():
    text = "I can't, won’t and don't; we're gonna let's it's on Jan. 3 at 5 p.m."
    assert [t.norm_ for t in tokenizer("en_neural")(text)] == [
        t.norm_ for t in spacy.blank("en")(text)
    ]
    # spaCy's own `ner` reads the norms of its table as well.
    norms = [token.norm_ for token in tokenizer("en_neural")("The bus'll change colour")]
    assert norms == ["the", "bus", "will", "change", "color"]
