"""`train`, from a folder of UD to a pipeline; with a teacher; and from a base."""

import os
from pathlib import Path

import pytest
import spacy
import tiny_language
from small_project import use_small_models
from support import ROOT, assert_trees, trained

from spacy_depalgos._training.distilling.selection import draw_paragraphs
from spacy_depalgos.treebank.conllu import sentences_from_text

TEXT = "Ana zuzatou-lo do gogits."


@pytest.fixture(autouse=True)
def small_models(monkeypatch):
    use_small_models(monkeypatch)


@pytest.fixture
def data(command):
    Path("UD_Tiny").mkdir()
    Path("UD_Tiny/ja_tiny-ud-train.conllu").write_text(tiny_language.conllu(80), encoding="utf-8")
    Path("UD_Tiny/README.md").write_text("As it was downloaded.")
    return "UD_Tiny"


@pytest.mark.slow
def test_one_file_gives_a_whole_pipeline(command, data):
    finished = command("train", data, "-o", "out", "--algorithm", "swap")
    assert finished.status == 0, finished.err
    for news in (
        "no dev file",
        "no test file",
        "Chose the learned tokenizer",
        "raw text",
        "in out",
    ):
        assert news in finished.out
    assert sorted(os.listdir()) == [data, "out"]
    nlp = spacy.load("out")
    assert nlp.lang == "ja"
    assert [token.lemma_ for token in nlp(TEXT)] == [
        "Ana",
        "zuzatar",
        "lo",
        "de",
        "o",
        "gogit",
        ".",
    ]
    scored = command("evaluate", f"{data}/ja_tiny-ud-train.conllu", "out", "--raw", "-o", "-")
    assert '"las":100' in scored.out.replace(" ", "")


@pytest.mark.parametrize("algorithm", ["swap", "neural"])
@pytest.mark.slow
def test_a_student_learns_what_only_its_teacher_knows(command, algorithm):
    tiny_language.pipeline().to_disk("teacher")
    treebank = tiny_language.conllu(30).replace("Porto Velho", "Ana").replace("Bento", "Ana")
    Path("tiny.conllu").write_text(treebank, encoding="utf-8")
    raw = sentences_from_text(tiny_language.conllu(100, seed=5), "raw")
    Path("raw.txt").write_text("".join(f"{s.text}\n" for s in raw), encoding="utf-8")
    options = ["--algorithm", algorithm, "--teacher", "teacher", "--raw", "raw.txt"]
    finished = command("train", "tiny.conllu", "-o", "out", *options)
    assert finished.status == 0, finished.err
    nlp = spacy.load("out")
    doc = nlp(
        spacy.tokens.Doc(nlp.vocab, ["Porto Velho", "zuzatou", "lo", "de", "o", "gogit", "."])
    )
    assert_trees(doc)
    assert (doc[0].pos_, doc[0].dep_) == ("PROPN", "nsubj")
    if algorithm == "neural":
        training = nlp.config.interpolate()["training"]
        assert training["optimizer"]["learn_rate"]["total_steps"] == training["max_steps"]
    optimizer = nlp.resume_training()
    nlp.update(tiny_language.examples(nlp, 8), sgd=optimizer)
    assert optimizer.learn_rate > 0


def test_text_like_the_treebank_is_preferred(tmp_path):
    lines = [f"{kind} {n}" for n in range(300) for kind in ("we walk home", "zq xv jk")]
    (tmp_path / "raw.txt").write_text("\n".join(lines * 2))
    chosen = draw_paragraphs(tmp_path / "raw.txt", "we walk home " * 50, 400, 0)
    assert len(set(chosen)) == len(chosen) == 100
    assert sum("walk" in line for line in chosen) > 70


@pytest.mark.slow
def test_a_base_is_adapted_and_left_as_it_was(command):
    trained("swap").to_disk("base")
    before = Path("base/parser/model").read_bytes()
    demo = (ROOT / "assets/demo-ud-dev.conllu").read_text(encoding="utf-8")
    Path("mine.conllu").write_text(demo.replace("\tdet\t", "\tarticle\t"), encoding="utf-8")
    finished = command("train", "mine.conllu", "--base", "base", "-o", "out")
    assert finished.status == 0 and "held out" in finished.out
    assert spacy.load("out")("The cat slept.")[0].dep_ == "article"
    assert Path("base/parser/model").read_bytes() == before


@pytest.mark.parametrize(
    "options, message",
    [
        (["-o", "UD_Tiny"], "neither empty nor a pipeline"),
        (["-o", "out", "--algorithm", "nope"], "no configs/nope.cfg"),
        (["-o", "out", "--teacher", "blank:xx"], "needs raw text"),
        (["-o", "out", "--base", "en", "--lang", "de"], "leave out --algorithm"),
    ],
)
def test_mistakes_stop_it_at_once_and_leave_nothing(command, data, options, message):
    finished = command("train", data, *options)
    assert finished.status == 1 and message in finished.err
    assert os.listdir() == [data]
