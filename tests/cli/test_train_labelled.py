"""`train --labelled`: learning from text that a teacher has already labelled."""

import gzip
from pathlib import Path

import pytest
import spacy
import tiny_language
from small_project import use_small_models, with_column, write, write_treebank
from spacy.tokens import DocBin
from support import assert_trees

from spacy_depalgos._training.distilling import shards, teacher_alone
from spacy_depalgos.treebank.docs import read_docs

TEXT = "Bento zuzatou-lo do gogits."


@pytest.fixture(autouse=True)
def small_models(monkeypatch):
    use_small_models(monkeypatch, width=24)


@pytest.fixture
def read(monkeypatch):
    """The sentences that went into shards."""
    items, write_shards = [], shards.write_shards

    def keep(some, output):
        items.extend(some)
        write_shards(items, output)

    for module in (shards, teacher_alone):
        monkeypatch.setattr(module, "write_shards", keep)
    return items


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["neural", "swap"])
def test_files_of_any_format_are_learned_beside_a_treebank(command, read, algorithm):
    write_treebank("gold.conllu", 30)
    Path("a.conllu.gz").write_bytes(gzip.compress(tiny_language.conllu(40, 1).encode()))
    docs = read_docs(write_treebank("b.conllu", 50, 2), spacy.blank("xx").vocab)
    DocBin(docs=docs, store_user_data=True).to_disk("b.spacy")
    write_treebank("more/c.conllu", 60, 3)
    given = ["--labelled", "a.conllu.gz", "b.spacy", "-o", "out", "--labelled", "more"]
    finished = command("train", "gold.conllu", *given, "--algorithm", algorithm)
    assert finished.status == 0, finished.err
    assert len(read) == 150 and "3 of 30 sentences are held out" in finished.out
    assert_trees(spacy.load("out")(TEXT))


@pytest.mark.slow
def test_it_is_enough_alone(command, read, monkeypatch):
    monkeypatch.setattr(teacher_alone, "_FIRST_WORDS", 700)
    finished = command("train", "--labelled", write_treebank("a.conllu", 200), "-o", "out")
    assert finished.status == 0 and "agreement" in finished.out and read, finished.err
    expected = [(t.text, t.head.i, t.dep_) for t in tiny_language.pipeline()(TEXT)]
    assert [(t.text, t.head.i, t.dep_) for t in spacy.load("out")(TEXT)] == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: with_column(with_column(text, 7, "_"), 8, "_"), "a.conllu has no trees"),
        (lambda text: text.replace("\tobj\t", "\tdobj\t"), "a.conllu has another label scheme"),
    ],
)
def test_text_that_cannot_teach_is_refused_at_once(command, change, message):
    write("a.conllu", change(tiny_language.conllu(40, 1)))
    finished = command("train", write_treebank("gold.conllu"), "--labelled", "a.conllu", "-o", "o")
    assert finished.status == 1 and message in finished.err and "Making" not in finished.out
