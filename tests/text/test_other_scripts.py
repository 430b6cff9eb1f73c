"""Endings and quotation marks that English lacks."""

from collections import Counter
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from spacy.strings import StringStore

from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._text.lemmatizer.endings import Endings
from spacy_depalgos._text.lemmatizer.gold import Entry, Seen, tag_keys
from spacy_depalgos._text.lemmatizer.lexicon import Lexicon
from spacy_depalgos._text.senter.gaps import Gaps
from spacy_depalgos._text.senter.usage import Usage
from spacy_depalgos._text.senter.variation import Variations, Word
from spacy_depalgos._text.tagger.tagset import Tagset


@pytest.mark.parametrize(
    "written, read",
    [
        ("dit _ « _ Non . _ » _ Puis", "dit _ « Non . » _ Puis"),
        ("« _ Non _ ? _ » , _ dit", "« Non _ ? » , _ dit"),
        ("好 。 “ 走 。 ” 他", "好 。 _ “ 走 。 ” 他"),
        ("er _ » Nein . « _ Dann _ „ Ja . “ _ So", "er _ » Nein . « _ Dann _ „ Ja . “ _ So"),
    ],
)
def test_quotation_marks_are_spaced_by_the_way_they_face(written, read):
    def lay_out(text):
        parts = [*text.split(), "_"]
        return zip(*((one, other == "_") for one, other in zip(parts, parts[1:]) if one != "_"))

    (words, spaced), strings = lay_out(written), StringStore()
    keys = np.array(list(map(strings.add, words)), dtype=np.uint64)
    facts, lines = Usage.count([""]).facts(keys, strings), np.zeros(len(keys), dtype=bool)
    gaps = Gaps(keys, facts, np.array(spaced), lines, np.array([0, len(keys)]))
    assert (words, tuple(gaps.with_facing_quotes().spaced)) == tuple(lay_out(read))


def test_text_without_spaces_learns_marks_of_both_widths():
    def marks(spaced):
        sentence = [Word(form, spaced) for form in "私は毎朝駅で新聞を読む。"]
        texts = Variations(Usage.count([""]), Random(0)).texts([sentence] * 6, 200)
        pairs = (pair for words in texts for pair in pairwise(words))
        return {one.form for one, other in pairs if other.start == 1 and not one.spaced}

    assert marks(False) >= set("?!？！") and not marks(True) & set("？！")


def test_an_unseen_korean_word_ends_sentences_as_its_last_syllables_do():
    usage = Usage.count(["나는 밥을 먹어요. 너는 물을 마셨어요.\n" * 20])
    final, inner = (usage.describe(word)[-1] >> 8 & 255 for word in ("읽었어요", "책을"))
    assert 0 < final < inner


def test_plain_text_gives_verbs_the_suffixes_that_the_treebank_lacks():
    stems = ["".join(letters) for letters in product("bdfgklmn", "aeiou", "lmr")]
    verb, noun = (tag_keys("", pos, "") for pos in ("VERB", "NOUN"))
    seen = Seen((Entry(f"{stem}t", *verb), f"{stem}en") for stem in stems)
    counts = Counter(dict.fromkeys(["spielen", *(f"{stem}st" for stem in stems)], 4))
    lexicon = Lexicon.start((), counts, backs_off=False)
    endings = Endings(Endings.count(seen, counts).to_list())
    assert endings.mend(lexicon, "Spielst", verb[0], "spielst") == "spielen"
    lexicon.add(seen)
    assert endings.mend(lexicon, "baltest", tag_keys("", "AUX", "")[0], "balt") == "balen"
    assert endings.mend(lexicon, "wohnst", verb[0], "wohnst") == "wohnst"
    assert endings.mend(lexicon, "spielst", noun[0], "spielst") == "spielst"


def columns_for(tags):
    strings = StringStore()
    keys = {"TAG": list(map(strings.add, tags)), "POS": [strings.add("NOUN")] * len(tags)}
    values = {name: np.array(some, dtype=np.uint64) for name, some in keys.items()}
    columns = Columns.choose(values, strings, ["LastMorpheme"])
    return columns, columns.encode({**values, "ORTH": values["POS"]}, strings)


def test_parsers_read_the_last_of_many_morphemes():
    columns, words = columns_for([f"N{stem}+{case}" for stem in range(99) for case in "AB"])
    tags = words[:, columns.find("tag")]
    assert tags[0] == tags[2] != tags[1] and columns.find("LastMorpheme") is not None
    assert columns_for(["NN", "NNS", "A+B"])[0].find("LastMorpheme") is None


def test_tags_with_the_same_morphemes_share_weights():
    tags = [("N+A", "NOUN", ""), ("V+A", "VERB", ""), ("V+B", "ADJ", "")]
    tagset = Tagset.count([1, 2, 3], tags)
    one, two, three = (set(tagset.columns[tagset.tags.index(tag)]) for tag in tags)
    assert one & two and two & three and not one & three
