"""What the learned tokenizer takes from plain text and word lists."""

import pickle
import struct
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
import spacy
import tiny_language
from spacy.tokens import Doc
from spacy.training import Example
from tiny_language import WORDS

from spacy_depalgos._core import storage
from spacy_depalgos._text.tokenizer.clitics import clitic_lessons
from spacy_depalgos._text.tokenizer.gold import GoldToken
from spacy_depalgos._text.tokenizer.plain_text import find_full_stops
from spacy_depalgos._text.tokenizer.word_lists import read_word_list
from spacy_depalgos._text.word_counts import count_words

TAUGHT, UNSEEN = WORDS[:120], WORDS[120:]


def sentences(words, count):
    return [Random(number).choices(words, k=8) for number in range(count)]


def trained(nlp=None, **sources):
    nlp = nlp or spacy.blank("xx", config={"nlp": {"tokenizer": tiny_language.LEARNED}})
    docs = [Doc(nlp.vocab, words, [False] * len(words)) for words in sentences(TAUGHT, 30)]
    nlp.tokenizer.initialize(lambda: [Example(doc, doc) for doc in docs], epochs=4, **sources)
    return nlp


def right_of_20(tokenizer):
    return sum([t.text for t in tokenizer("".join(s))] == s for s in sentences(UNSEEN, 20))


@pytest.fixture(scope="module")
def listed(tmp_path_factory):
    file = tmp_path_factory.mktemp("words") / "words.txt"
    file.write_text("".join(f"{word} 5 n\n" for word in WORDS), encoding="utf-8")
    return trained(word_list=file)


def test_a_word_list_teaches_unseen_words(listed):
    assert right_of_20(trained().tokenizer) < 5
    assert right_of_20(listed.tokenizer) >= 16


def test_plain_text_teaches_unseen_words(tmp_path):
    file = tmp_path / "text.txt"
    file.write_text("\n".join(map("".join, sentences(WORDS, 1000))), encoding="utf-8")
    assert right_of_20(trained(plain_text=file).tokenizer) >= 16


def test_clues_survive_saving_and_retraining(listed):
    loaded = spacy.blank("xx", config=listed.config)
    loaded.tokenizer.from_bytes(listed.tokenizer.to_bytes())
    assert right_of_20(loaded.tokenizer) == right_of_20(listed.tokenizer)
    assert right_of_20(pickle.loads(pickle.dumps(listed)).tokenizer) == right_of_20(
        loaded.tokenizer
    )
    assert right_of_20(trained(loaded, retrain=True).tokenizer) >= 16


def test_clues_of_the_wrong_size_are_refused(listed):
    saved = storage.unpack(listed.tokenizer.to_bytes())
    saved["clues"] = saved["clues"][0], saved["clues"][1][:, 1:]
    with pytest.raises(ValueError, match="Cannot load the tokenizer"):
        spacy.blank("xx", config=listed.config).tokenizer.from_bytes(storage.pack(saved))


def test_a_compiled_dictionary_of_mecab(tmp_path):
    trie = np.zeros((400, 2), "<i4")
    # The root leads by "a" to a node that is a word, and that by "b" to another.
    trie[0], trie[1 + 98], trie[200 + 99] = (1, 0), (200, 1), (350, 200)
    trie[200], trie[350] = (-1 - 1, 200), (-1 - (1 << 8 | 1), 350)
    entries = struct.pack("<6xhII6xhII", 13_000, 0, 0, 12_000, 9, 0)
    body = trie.tobytes() + entries + b"N,name,x\0V,plain\0"
    numbers = (0xEF718F77 ^ 72 + len(body), 102, 0, 2, 0, 0, trie.nbytes, len(entries), 17, 0)
    file = tmp_path / "sys.dic"
    file.write_bytes(struct.pack("<10I32s", *numbers, b"utf8") + body)
    assert read_word_list(file) == [("a", 2, "N,name"), ("ab", 4, "V,plain")]
    file.write_bytes(file.read_bytes()[:-1])
    with pytest.raises(ValueError, match=r"sys\.dic: this is not a dictionary of MeCab"):
        read_word_list(file)


@pytest.mark.parametrize(
    "text, message",
    [("", "no entries"), ("a\nb 0.5\n", "line 2"), ("a 1 n x", "line 1"), ("a,1", "not words")],
)
def test_a_faulty_word_list_is_named(tmp_path, text, message):
    (tmp_path / "words.txt").write_text(text)
    with pytest.raises(ValueError, match=rf"words\.txt.*{message}"):
        read_word_list(tmp_path / "words.txt")


def test_a_word_list_in_a_missing_package():
    with pytest.raises(ValueError, match="needs the package no_such_package"):
        read_word_list("no_such_package:dict.txt")


def test_full_stops_of_abbreviations_and_of_years():
    text = "Am 3. Mai kam er bzw. sie zu Dr. Roth hin. Er ging, als er 1990. Er blieb bis 1991.\n"
    text = (text + "Wo er war, war er.\n") * 20
    assert find_full_stops(text, count_words([text])) == (["Dr.", "bzw."], ["1111"])


def lessons(tokens, pronouns, words):
    found = clitic_lessons(tokens, pronouns, Counter(dict.fromkeys(words, 20)))
    return {"".join(t.text for t in own): [f for t in own for f in t.forms] for own in found}


def test_pronouns_after_a_hyphen_are_cut_as_the_treebank_cuts_others():
    words = [word for verb in ("dit", "est", "peut", "veut", "sait") for word in (verb, "-il")]
    tokens = [GoldToken(word, (word,), word == "-il") for word in [*words, "rendez-vous"]]
    text = ["Donne-le-moi", "rendez-vous", "porte-clés"]
    assert lessons(tokens, {"il", "le", "moi", "vous"}, text) == {
        "Donne-le-moi": ["Donne", "-le", "-moi"]
    }
    assert not lessons(tokens[:4], {"il", "le", "moi"}, text)


def test_fused_pronouns_need_a_host_that_takes_several():
    verbs = ["hacer", "poner", "decir", "tomar", "mirar"]
    tokens = [GoldToken(f"{verb}se", (verb, "se"), True) for verb in ["estar", *verbs]]
    text = [*map("".join, product([*verbs, "lavar"], ["", "me", "lo"])), "modelo"]
    found = lessons(tokens, {"se", "me", "lo"}, [*text, "ayuda", "ayúdame", "ayúdalo"] * 2)
    assert found["lavarme"] == ["lavar", "me"] and found["modelo"] == ["modelo"]
    assert found["ayúdame"] == ["ayuda", "me"]
