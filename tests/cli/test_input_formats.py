"""`parse` reads columns and ready-made words as what they are."""

import os
import re
import sys
from pathlib import Path

import pytest
from support import trained

from spacy_depalgos.treebank.conllu import read_sentences, sentences_from_text

PLUS = """\
# global.columns = ID FORM UPOS HEAD DEPREL MY:NOTE
# sent_id = 1
# text = The cat slept
1\tThe\tX\t0\troot\ta b
2\tcat\tX\t1\tdep\t_
3\tslept\tX\t1\tdep\t1:VID

# sent_id = 2
# text = Rain
1\tRain\tX\t0\troot\t*

"""
PLAIN = "1\tRain\t_\t_\t_\t_\t0\troot\t_\t_\n\n"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("model")
    trained("swap").to_disk(path)
    return path


@pytest.fixture
def parse(command, model):
    def parse(name, content, *options):
        Path(name).write_text(content, encoding="utf-8")
        return command("parse", name, "-m", model, *options)

    return parse


def forms(conllu):
    return [[word.form for word in s.words] for s in sentences_from_text(conllu, "the output")]


@pytest.mark.parametrize("name", ["a.conllup", "a.txt"])
def test_conllu_plus_comes_back_in_its_own_columns(parse, name):
    expected = PLUS
    for word in trained("swap")("The cat slept"):
        tree = "0\troot" if word.head == word else f"{word.head.i + 1}\t{word.dep_}"
        expected = re.sub(rf"{word}\tX\t\d\t\w+", f"{word}\t{word.pos_}\t{tree}", expected)
    finished = parse(name, PLUS, "--html", "trees.html")
    assert finished.out.partition("Rain\t")[0] == expected.partition("Rain\t")[0]
    assert finished.out.endswith("\t0\troot\t*\n\n")


def test_ten_columns_are_read_in_the_order_of_their_header(tmp_path):
    header = "# global.columns = ID FORM XPOS UPOS LEMMA FEATS DEPREL HEAD DEPS MISC\n"
    [sentence] = sentences_from_text(header + "1\tDogs\tNNS\tNOUN\tdog\t_\troot\t0\t_\t_\n", "a")
    assert sentence.words[0][:8] == ("1", "Dogs", "dog", "NOUN", "NNS", "_", "0", "root")


def test_a_layout_without_a_tree_gains_the_columns_of_one(parse):
    out = parse("a.conllup", "# global.columns = FORM NOTE\nThe\tx\n#\ty\n").out
    assert out.startswith("# global.columns = FORM NOTE ID LEMMA UPOS XPOS FEATS HEAD DEPREL\n")
    [sentence] = sentences_from_text(out, "the output")
    assert [word.form for word in sentence.words] == ["The", "#"] and 0 in sentence.heads


def test_each_change_of_layout_gets_a_header(command, model):
    for name, content in {"a.conllup": PLUS, "b.conllu": PLAIN, "c.conllup": PLUS}.items():
        Path(name).write_text(content)
    out = command("parse", ".", "-m", model).out
    assert out.count("global.columns") == 3
    assert list(map(len, forms(out))) == [3, 1, 1, 3, 1]


def test_conllu_plus_survives_conversion(command):
    Path("a.conllup").write_text(PLUS)
    command("convert", "a.conllup", "a.spacy", "--sentences-per-doc", 1)
    assert command("convert", "a.spacy", "-").out == PLUS


@pytest.mark.parametrize(
    "content, message",
    [
        ("# global.columns = ID UPOS\n1\tX\n", "line 1: global.columns must name FORM"),
        ("# global.columns = ID FORM UPOS\n1\ta\n", "line 2: expected 3 columns"),
    ],
)
def test_faulty_conllu_plus_is_named(tmp_path, content, message):
    (tmp_path / "a.conllup").write_text(content)
    with pytest.raises(ValueError, match=message):
        list(read_sentences(tmp_path / "a.conllup"))


@pytest.mark.parametrize(
    "content",
    [
        "1\tDogs\t_\tN\tNNS\t_\t2\tsubj\n2\tbark\t_\tV\tVBP\t_\t0\troot\n",
        "1 Dogs _ N NNS _ 2 subj\n2 bark _ V VBP _ 0 root\n",
        "Dogs\tNNS\t2\tsubj\nbark\tVBP\t0\troot\n",
    ],
)
def test_a_treebank_is_known_under_any_name(parse, content):
    assert forms(parse("a.txt", content).out) == [["Dogs", "bark"]]


@pytest.mark.parametrize(
    "content, doubt",
    [
        ("Dogs\tNNS\nbark\tVBP\nloudly\tRB\n", "--input-format conllu"),
        ("word\n" * 20, "--input-format vertical"),
        ("1 dog barked.\n2 cats ran off at once.\nThat was all.\n", ""),
    ],
)
def test_doubt_about_a_layout_is_named(parse, content, doubt):
    finished = parse("a.txt", content)
    assert doubt in finished.err and bool(doubt) == bool(finished.err)
    assert parse("a.txt", content, "--input-format", "text").err == ""


@pytest.mark.parametrize(
    "layout, content",
    [
        ("tokenized", "Don't  stop. New\u00a0York #\n\nGo .\n"),
        ("vertical", "\nDon't\nstop.\nNew York\n#\n\n\nGo\n."),
    ],
)
def test_given_words_and_sentences_are_kept(parse, udvalidate, layout, content):
    parse("a.txt", content, "--input-format", layout, "-o", "out.conllu")
    assert forms(Path("out.conllu").read_text()) == [
        ["Don't", "stop.", "New York", "#"],
        ["Go", "."],
    ]
    udvalidate("out.conllu")


def test_vertical_text_with_columns_is_refused(parse):
    finished = parse("a.txt", "Go\nnow\tRB\n", "--input-format", "vertical")
    assert finished.status == 1 and "a.txt, line 2: a tab" in finished.err


def test_a_replacement_character_gives_valid_output_and_a_warning(parse, udvalidate):
    finished = parse("a.txt", "The caf\ufffd closed.", "-o", "out.conllu")
    assert "a.txt holds U+FFFD" in finished.err
    assert "The caf\u25a1 closed." in Path("out.conllu").read_text(encoding="utf-8")
    udvalidate("out.conllu")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_that_is_not_utf_8(command, model):
    name = os.fsdecode(b"caf\xe9.txt")
    Path(name).write_text("The cat slept.")
    assert command("dlm", "build", name, "-m", model, "-o", name + ".dlm").status == 0
    assert "# newdoc id = caf\\xe9.txt" in command("parse", name, name, "-m", model).out
