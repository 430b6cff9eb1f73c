import bz2
import gzip
import lzma
import os
import random
import re
from pathlib import Path

import pytest
from spacy.vocab import Vocab

from spacy_depalgos.treebank.conllu import TreebankError, read_sentences, write_sentences
from spacy_depalgos.treebank.docs import read_docs
from spacy_depalgos.treebank.output import sentences_from_docs

CLEAN = """\
# newdoc
# text = Zoë can't
1\tZoë\tZoë\tPROPN\tNNP\tNumber=Sing\t2\tnsubj\t2:nsubj\tGloss=name
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\t_
2\tca\tcan\tAUX\tMD\t_\t0\troot\t0:root\t_
3\tn't\tnot\tPART\tRB\t_\t2\tadvmod\t2:advmod\t_
3.1\tgo\tgo\tVERB\t_\t_\t_\t_\t2:xcomp\t_

1\t#\t#\tSYM\tNN\t_\t0\troot\t_\tSpaceAfter=No
2\t_\t_\tPUNCT\tNFP\t_\t1\tpunct\t_\t_

"""
VARIANTS = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "joined boms": CLEAN.replace("\n\n1", "\n\n\ufeff1").encode("utf-8-sig"),
    **{name: CLEAN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "no last line": CLEAN.rstrip().encode(),
    "blank lines": ("\n" + CLEAN.replace("\n\n", "\n \t\n\n\u00a0\n")).encode(),
    "trailing tabs": CLEAN.replace("\n", "\t\t\n").encode(),
    "one space": CLEAN.replace("\t", " ").encode(),
    "aligned": CLEAN.replace("\t", "    ").encode(),
    "padded": CLEAN.replace("\t", " \t ").encode(),
    "empty cells": CLEAN.replace("\tMD\t_", "\tMD\t").encode(),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}
CASES = Path(os.environ.get("DEPALGOS_TREEBANKS", "missing/treebanks")).parent / "conllu-cases"
needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="needs the format's public test files")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "in.conllu"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return "".join(sentence.to_conllu() for sentence in read_sentences(path, **options))

    return read


def row(id, head, form="w"):
    return f"{id}\t{form}\t_\t_\t_\t_\t{head}\t_\t_\t_\n"


@pytest.mark.parametrize("name", VARIANTS)
def test_variant_reads_like_the_clean_file(read, name):
    assert read(VARIANTS[name]) == CLEAN


@pytest.mark.parametrize("form", ["10 000", "a\u2028b", "a\ufeffb", "\u3000", "# x"])
def test_odd_words_are_kept(read, form):
    assert read(row(1, 0, form)) == row(1, 0, form) + "\n"


def test_spaces_for_tabs_must_be_unambiguous(read):
    line = row(1, 0, "10 000")
    assert read(line.replace("\t", "  ")) == line + "\n"
    with pytest.raises(TreebankError, match="line 1: expected 10 columns"):
        read(line.replace("\t", " "))


@pytest.mark.parametrize(
    "content",
    [
        "1\t#\t_\t_\tSYM\t_\t2\tNMOD\t2\tNMOD\n2\t5\t_\t_\tCD\t_\t0\tROOT\t0\tROOT\n",
        "1\t#\t_\t_\tSYM\t_\t2\tNMOD\n2\t5\t_\t_\tCD\t_\t0\tROOT\n",
        "#\tSYM\t2\tNMOD\n5\tCD\t0\tROOT\n",
        "# SYM 2 NMOD\n5 CD 0 ROOT\n",
    ],
)
def test_conllx_and_malt_tab(read, content):
    expected = "1\t#\t_\t_\tSYM\t_\t2\tNMOD\t_\t_\n2\t5\t_\t_\tCD\t_\t0\tROOT\t_\t_\n\n"
    assert read(content) == expected


def test_legacy_encoding_needs_the_flag(read):
    data = (CLEAN.replace("ë", "e") * 400 + CLEAN).encode("cp1252")
    with pytest.raises(ValueError, match=r"in.conllu, line 4402: byte 0xeb .*--encoding"):
        read(data)
    assert read(data, encoding="cp1252").endswith(CLEAN)
    for name in ("klingon", "base64"):
        with pytest.raises(ValueError, match="unknown encoding"):
            read(data, encoding=name)


def test_truncated_gzip(read):
    with pytest.raises(ValueError, match="in.conllu: cut short"):
        read(gzip.compress(CLEAN.encode())[:-20])


@pytest.mark.parametrize(
    ("faulty", "line", "cause"),
    [
        (row(1, 0) + row(2, 3) + row(3, 2), 2, "cycle: 2 -> 3 -> 2"),
        (row(1, 1), 1, "cycle"),
        (row(1, 0) + row(2, 3), 2, "head 3 is out of range"),
        (row(1, -1), 1, "head -1 is out of range"),
        (row(1, "²"), 1, "neither a word's id"),
        (row(1, 0) + row(1, 0), 2, "id 1 is repeated"),
        (row(1, 0) + row(3, 1), 2, "expected id 2"),
        (row(1, 0) + "2\tword\t1\n", 2, "expected 10 columns separated by tabs, found 3"),
        (row("1-3", "_") + row(1, 0) + row(2, 1), 1, "past the last word"),
        (row("0.1", "_"), 1, "no words"),
        (row(1, 0, "a\0b"), 1, "NUL"),
    ],
)
def test_fault_is_located_or_skipped(read, faulty, line, cause):
    content = CLEAN + faulty + "\n" + CLEAN
    with pytest.raises(TreebankError, match=rf"in.conllu, line {11 + line}: .*{cause}"):
        read(content)
    with pytest.warns(UserWarning, match="skipped 2 invalid sentences"):
        assert read(content * 2, skip_invalid=True) == CLEAN * 4


def test_a_faulty_first_sentence_does_not_decide_the_layout(read):
    with pytest.warns(UserWarning, match="skipped 1 invalid sentence;"):
        assert read("My own treebank\n\n" + CLEAN, skip_invalid=True) == CLEAN


def test_folder_is_read_in_order_without_other_files(tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "b" / "2.CONLLU.GZ").write_bytes(gzip.compress(row(1, 0, "second").encode()))
    (tmp_path / "a.Conll").write_text(row(1, 0, "first"))
    (tmp_path / "LICENSE.txt").write_text("Not a treebank")
    (tmp_path / "._a.conll").write_bytes(b"\0\5\x16")
    assert [sentence.text for sentence in read_sentences(tmp_path)] == ["first", "second"]
    (tmp_path / "empty").mkdir()
    with pytest.raises(ValueError, match="no files ending in"):
        list(read_sentences(tmp_path / "empty"))


def test_failed_write_leaves_the_old_file(tmp_path):
    source, target = tmp_path / "in.conllu", tmp_path / "out.conllu"
    source.write_text(CLEAN + row(1, 1), encoding="utf-8")
    target.write_text("old")
    with pytest.raises(TreebankError):
        write_sentences(read_sentences(source), target)
    assert target.read_text() == "old"
    assert sorted(tmp_path.iterdir()) == [source, target]


@needs_cases
def test_public_valid_files_round_trip(read):
    files = list((CASES / "valid").glob("*.conllu"))
    assert files
    for file in files:
        assert read(file.read_bytes()).encode() == file.read_bytes(), file.name


@needs_cases
def test_public_invalid_files_are_read_rightly_or_refused_with_a_line(read):
    def cells(text):
        return [[cell.strip() for cell in line.split("\t")[:10]] for line in text if line.strip()]

    files = list((CASES / "invalid-level1").glob("*.conllu"))
    assert files
    for file in files:
        try:
            text = read(file.read_bytes())
        except TreebankError as error:
            assert re.search(r"in.conllu, line \d+: ", str(error))
        else:
            assert cells(text.split("\n")) == cells(file.read_text("utf-8").split("\n")), file.name


@pytest.mark.filterwarnings("ignore:.*not universal tags")
@pytest.mark.parametrize("seed", range(int(os.environ.get("DEPALGOS_FUZZ_ROUNDS", 2))))
def test_mutated_file_is_refused_with_a_line_or_survives_a_round_trip(read, tmp_path, seed):
    rng = random.Random(seed)
    pieces = [*"\t\n\r _#-.|=,:0123²", "", "\0", "\u2028", "\ufeff", "POS=", "ROOT", "9" * 5000]
    vocab, accepted = Vocab(), 0
    for _ in range(300):
        data = bytearray(CLEAN.encode())
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            piece = rng.choice(pieces).encode() if rng.random() < 0.95 else rng.randbytes(2)
            data[at : at + rng.choice([0, 1, 1, 4])] = piece
        try:
            text = read(bytes(data))
        except ValueError as error:
            assert re.search(r"in.conllu, line \d+: ", str(error))
            continue
        accepted += 1
        assert read(text) == text
        docs = read_docs(tmp_path / "in.conllu", vocab, keep_source=True)
        assert "".join(sentence.to_conllu() for sentence in sentences_from_docs(docs)) == text
    assert accepted > 20
