"""What the lemmatizer makes of typos, names, a lexicon, plain text and a word's neighbours."""

import gzip
import json
import pickle

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depalgos._text.lemmatizer.lexicon_files import Listed, read_lexicon

VOCAB = spacy.blank("xx").vocab
TAGS = {"NN": "NOUN", "NNS": "NOUN", "NNP": "PROPN", "VB": "VERB", "VBD": "VERB", "VBN": "VERB"}
TAGS |= {"VBG": "VERB", "VBZ": "AUX", "MD": "AUX", "PRP": "PRON", "RB": "ADV", "CD": "NUM"}
STEMS = [a + b + c for a in "bdglmprt" for b in "aiou" for c in ("lk", "nd", "rt")]


def make_doc(text, gold=True):
    """From words such as "form/TAG/lemma/features". A word without a lemma is its own."""
    rows = [[*word.split("/"), "", "", ""][:4] for word in text.split(" ")]
    forms, tags, lemmas, morphs = map(list, zip(*rows))
    lemmas = [lemma or form for form, lemma in zip(forms, lemmas)] if gold else None
    pos = [TAGS.get(tag, "X") if tag else "" for tag in tags]
    return Doc(VOCAB, forms, tags=tags, pos=pos, morphs=morphs, lemmas=lemmas)


def train(*more, **sources):
    np.random.seed(0)
    texts = [
        f"{stem.title()}o/NNP will/MD {stem}/VB {stem}s/NNS/{stem} {stem}/NN {stem}ed/VBD/{stem} "
        f"{stem}eres/NNS/{stem}ere {stem}oed/VBN/{stem}oe"
        for stem in STEMS
    ]
    docs = [make_doc(text) if isinstance(text, str) else text for text in (*texts, *more)]
    examples = [Example(doc, doc) for doc in docs]
    config = {"model": {"table_bits": 15}}
    lemmatizer = spacy.blank("xx").add_pipe("depalgos_lemmatizer", config=config)
    lemmatizer.initialize(lambda: examples, **sources)
    for _ in range(4):
        lemmatizer.update(examples)
    lemmatizer = pickle.loads(pickle.dumps(lemmatizer.from_bytes(lemmatizer.to_bytes())))
    return lambda text: " ".join(token.lemma_ for token in lemmatizer(make_doc(text, False)))


def test_the_lemma_of_a_word_in_pieces_is_not_that_of_its_first_piece():
    pieces = make_doc("Daniel/NNP/DanielCole@work Cole@work/NNP")
    pieces[1].head, pieces[1].dep_ = pieces[0], "goeswith"
    assert train(pieces)("Daniel/NNP") == "Daniel"


def test_a_typo_or_an_abbreviation_has_its_lemma_only_where_it_is_marked():
    lemmas = train("loose/VB/lose/Typo=Yes in/NN/inch/Abbr=Yes", "loose/RB in/RB")
    assert lemmas("loose/VB in/NN") == "loose in"
    assert lemmas("loose/VB//Typo=Yes in/NN//Abbr=Yes") == "lose inch"


def test_a_name_keeps_its_form():
    lemmas = train(*["Sun/NNP/Sunday/Abbr=Yes sun/NN powers/NNS/power cat/NN"] * 3)
    assert lemmas("Sun/NNP//Abbr=Yes Powers/NNP Cat/NNP") == "Sun Powers Cat"


def test_a_singular_name_does_not_take_the_lemma_of_a_plural_one():
    lemmas = train("Tours/NNP/Tour/Number=Plur")
    assert lemmas("Tours/NNP Tours/NNP//Number=Plur") == "Tours Tour"


def test_a_word_does_not_take_the_rule_of_one_that_differs_in_its_first_letter():
    assert train("sown/VBN/sow")("Town/NNP") == "Town"


def test_plain_text_shows_which_edit_gives_a_word(tmp_path):
    words = [stem + ending for stem in STEMS for ending in ("", "ere", "oe")]
    (tmp_path / "text.txt").write_text(" ".join(["A", *words, "wine", "echo"] * 8))
    assert train()("wined/VBD echoed/VBN") != "wine echo"
    assert train(plain_text=tmp_path)("wined/VBD echoed/VBN") == "wine echo"


def test_a_lexicon_gives_irregular_lemmas_and_spares_words_that_look_inflected(tmp_path):
    irregular = [(stem + "ix", stem + "ux" + stem[:2]) for stem in STEMS[:40]]
    rows = [*irregular, ("swim", "swam"), *((stem, stem + "ed") for stem in STEMS)]
    table = "".join(f"{lemma}\t{form}\tV;PST\n" for lemma, form in rows) + "shed\tshed\tN;SG\n"
    (tmp_path / "xx").write_text(table)
    known = [f"{form}/VBD/{lemma}" for lemma, form in irregular]
    assert train(*known)("swam/VBD shed/VBD") == "swam sh"
    assert train(*known, lexicon=tmp_path / "xx")("swam/VBD shed/VBD") == "swim shed"


def test_neighbours_choose_between_the_lemmas_of_a_form():
    texts = [f"it/PRP has/VBZ/have {stem}oed/VBN/{stem}oe" for stem in STEMS]
    texts += [f"it/PRP is/VBZ/be {stem}ing/VBG/{stem}" for stem in STEMS]
    texts += ["it/PRP 's/VBZ/be good/RB"] * 9 + ["it/PRP 's/VBZ/have got/VBN/get"] * 3
    lemmas = train(*texts)
    assert lemmas("it/PRP 's/VBZ never/RB \n baloed/VBN").split(" ")[1] == "have"
    assert lemmas("it/PRP 's/VBZ never/RB \n balking/VBG").split(" ")[1] == "be"


def test_a_word_is_its_own_lemma_where_words_are_never_inflected():
    lemmas = train(*["it/PRP fell/VBD/fall"] * 3, "will/MD fell/VB")
    assert lemmas("it/PRP fell/VBD") == "it fall"
    assert lemmas("it/PRP will/MD fell/VBD") == "it will fell"


def test_marks_and_numbers_are_spelled_as_the_treebank_spells_them():
    assert train("--/P 1,000/CD/1000")("--/P 72,345/CD") == "-- 72345"
    assert train("--/P/- 1,000/CD")("--/P 72,345/CD") == "- 72,345"


def test_slips_are_mended_only_if_the_treebank_mends_them(tmp_path):
    words = [f"{stem}ere" for stem in STEMS]
    (tmp_path / "text.txt").write_text(" ".join(["A", *words, "people"] * 70))
    slips = {word[:2] + word[3] + word[2] + word[4:]: word for word in words[:9]}
    mended = [f"{slip}/NN/{word}/Typo=Yes" for slip, word in slips.items()]
    assert train(*mended, plain_text=tmp_path)("peopel/NN") == "people"
    assert train(*(f"{slip}/NN" for slip in slips), plain_text=tmp_path)("peopel/NN") == "peopel"


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("eng", "\ufeffgo\twent\tV;PST\r\n\r\n", ("went", "go", "VERB")),
        ("eng.tsv.gz", "# verbs\ngo\tgone\tV.PTCP;PST", ("gone", "go", "VERB")),
        ("pairs.txt", "go\twent\n", ("went", "go", "")),
        ("en_lemma_lookup.json", {"went": "go"}, ("went", "go", "")),
        ("en_lemma_lookup_verb.json.gz", {"went": ["go"]}, ("went", "go", "VERB")),
        ("en_lemma_exc.json", {"verb": {"went": ["go"]}}, ("went", "go", "VERB")),
        ("en_lemma_index.json", {"noun": ["go"]}, ("go", "go", "NOUN")),
    ],
)
def test_the_formats_of_a_lexicon(tmp_path, name, content, expected):
    data = (content if isinstance(content, str) else json.dumps(content)).encode()
    (tmp_path / name).write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    (tmp_path / "README.md").write_text("Not a table.")
    assert list(read_lexicon(tmp_path)) == [Listed(*expected)]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("eng", "go\twent\ngo went\n", "eng, line 2"),
        ("eng", "\n", "no entries"),
        ("eng.json", '{"went": ', "eng.json: this is not JSON"),
        ("eng.json", '["went"]', "eng.json: expected a table"),
        ("eng.json", '{"went": 3}', "eng.json: the entry 'went'"),
    ],
)
def test_a_bad_lexicon_is_named(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(ValueError, match=message):
        list(read_lexicon(tmp_path / name))


def test_lexicons_by_name():
    pytest.importorskip("spacy_lookups_data")
    assert Listed("geese", "goose", "NOUN") in read_lexicon("wordnet")
    with pytest.raises(ValueError, match="no lemmas for the language 'qq'"):
        list(read_lexicon("lookups:qq"))


def test_a_lemma_that_all_marks_share_is_kept_as_it_is_written():
    assert train(*["balk/VB ,/X/-- ./X/--"] * 5)("balk/VB ,/X ./X") == "balk -- --"
