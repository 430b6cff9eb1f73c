"""`train` from a teacher alone, and with entities."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
import spacy
import srsly
import tiny_language
from small_project import shrink_configs, use_small_models, write, write_treebank
from spacy.tokens import Doc, DocBin
from support import ROOT, TEXTS, assert_trees, trained
from weasel.util import load_project_config, split_command

from spacy_depalgos._training.distilling import labelling, teacher_alone
from spacy_depalgos._training.distilling.teacher_alone import teacher_tokenizer
from spacy_depalgos._training.distilling.word_vectors import write_word_vectors
from spacy_depalgos.treebank.conllu import sentences_from_text
from spacy_depalgos.treebank.docs import read_docs

PEOPLE = [{"label": "PERSON", "pattern": name} for name in ("Ana", "Bento")]


@pytest.fixture(autouse=True)
def small_models(monkeypatch):
    use_small_models(monkeypatch, width=24)
    monkeypatch.setattr(labelling, "_MAX_WORKERS", 1)


def lines(count, seed=5):
    return [s.text for s in sentences_from_text(tiny_language.conllu(count, seed), "raw")]


@pytest.fixture
def teacher(command):
    """With a learned tokenizer, a table of norms, static vectors and entities."""
    tiny_language.pipeline().to_disk("teacher")
    nlp = spacy.load("teacher")
    nlp.add_pipe("entity_ruler").add_patterns(PEOPLE)
    nlp.vocab.lookups.add_table("lexeme_norm", {"Bento": "benedict"})
    for number, word in enumerate(["Ana", "Bento", "lo"]):
        nlp.vocab.set_vector(word, np.eye(4, dtype="float32")[number])
    nlp.to_disk("teacher")
    some = lines(240)
    write("raw.txt", "".join(f"{a} {b}\n" for a, b in zip(some[::2], some[1::2])))
    return spacy.load("teacher")


def analysis(doc):
    return [(t.text, t.norm_, t.pos_, t.lemma_, t.head.i, t.dep_, t.is_sent_start) for t in doc]


def entities(doc):
    return [(entity.text, entity.label_) for entity in doc.ents]


@pytest.mark.slow
@pytest.mark.parametrize("options", [[], ["--algorithm", "swap"]], ids=["neural", "swap"])
def test_a_student_follows_its_teacher(command, monkeypatch, teacher, options):
    monkeypatch.setattr(teacher_alone, "_FIRST_WORDS", 500)
    finished = command("train", "--teacher", "teacher", "--raw", "raw.txt", "-o", "out", *options)
    assert finished.status == 0, finished.err
    text = "Bento zuzatou-lo do gogits. Ana fifatou-lo à lulut."
    doc = spacy.load("out")(text)
    assert analysis(doc) == analysis(teacher(text)) and doc[0].norm_ == "benedict"
    assert entities(doc) == ([] if options else entities(teacher(text)))
    assert ("leaves out the entities" in finished.out) == bool(options)
    ending = finished.out.partition("Agreement with the teacher")[2]
    assert float(re.search(r"LAS +([\d.]+)", ending)[1]) > 90
    assert re.search(r"the student [\d,]+, the teacher [\d,]+", ending)
    assert sorted(os.listdir()) == ["out", "raw.txt", "teacher"]


@pytest.mark.slow
def test_the_workflow_learns_from_spacy_s_own_components(command, monkeypatch, stock_pipeline):
    command("project", "p")
    monkeypatch.chdir("p")
    shrink_configs(Path())
    write("raw.txt", "\n".join(lines(40)))
    variables = {"treebank": "none", "teacher": str(stock_pipeline), "raw_dir": "raw.txt"}
    project = load_project_config(Path(), overrides={f"vars.{k}": v for k, v in variables.items()})
    steps = {step["name"]: step for step in project["commands"]}
    for step in map(steps.get, project["workflows"]["all"]):
        assert all(Path(path).exists() for path in step.get("deps", ()))
        finished = command(*split_command(step["script"][0])[3:])
        assert finished.status == 0, finished.err
    student = spacy.load("training/none/swap/model-best")
    assert student.lang == "xx" and srsly.read_json("metrics/none/swap.json")["words"] == 100
    assert_trees(student(tiny_language.TEXT))
    learned = " ".join(doc.text for doc in read_docs("corpus/none/train.spacy", student.vocab))
    held_out = Path("corpus/none/held_out.txt").read_text("utf-8").splitlines()
    assert held_out and not any(line in learned for line in held_out)


def test_the_student_has_the_teacher_s_tokens_and_norms(tmp_path):
    teacher = spacy.blank("de")
    teacher.tokenizer.add_special_case("gimme", [{"ORTH": "gim", "NORM": "give"}, {"ORTH": "me"}])
    teacher.vocab.lookups.add_table("lexeme_norm", {"daß": "dass"})
    teacher_tokenizer(teacher).to_disk(tmp_path)
    student = spacy.load(tmp_path)
    assert [token.norm_ for token in student("gimme daß")] == ["give", "me", "dass"]
    assert student.lang == "de"


def test_static_vectors_are_passed_on(teacher):
    write_word_vectors("teacher", Path("raw.txt"), Path("vectors"), max_words=2)
    words, vectors = srsly.msgpack_loads(Path("vectors").read_bytes())["form"]
    assert len(words) == len(vectors) == 2 and set(words) <= {"Ana", "Bento", "lo"}


@pytest.mark.parametrize(
    "options, message",
    [
        ([], "name the DATA"),
        (["--teacher", "teacher"], "needs raw text"),
        (["--teacher", "blank:xx", "--raw", "raw.txt"], "gives no trees"),
        (["--teacher", "neural", "--raw", "raw.txt"], "must name a trained pipeline"),
        (["--teacher", "teacher", "--raw", "raw.txt", "--lang", "de"], "leave out --lang"),
        (["--teacher", "teacher", "--raw", "raw.txt", "--tokenizer", "spacy"], "the teacher's"),
        (["--teacher", "teacher", "--raw", "one.txt"], "too few to learn from"),
    ],
)
def test_mistakes_stop_it_at_once(command, teacher, options, message):
    write("one.txt", "Ana zuzatou-lo.")
    finished = command("train", "-o", "out", *options)
    assert finished.status == 1 and message in finished.err
    assert sorted(os.listdir()) == ["one.txt", "raw.txt", "teacher"]


@pytest.mark.slow
def test_a_teacher_may_have_a_label_that_the_treebank_lacks(command, teacher):
    data = write("a.conllu", tiny_language.conllu(30).replace("\tdet\t", "\tcase\t"))
    options = ["--algorithm", "neural", "--teacher", "teacher", "--raw", "raw.txt"]
    finished = command("train", data, "-o", "out", *options)
    assert finished.status == 0, finished.err
    nlp = spacy.load("out")
    assert "det" in nlp.get_pipe("parser").labels
    assert entities(nlp("Bento zuzatou-lo do gogits.")) == [("Bento", "PERSON")]


def marked(docs, labels):
    for doc in docs:
        tokens = [token for token in doc if token.lower_ in labels]
        doc.ents = [spacy.tokens.Span(doc, t.i, t.i + 1, labels[t.lower_]) for t in tokens]
        yield doc


@pytest.mark.slow
def test_entities_are_learned_from_docs_and_then_adapted(command):
    nlp = spacy.blank("xx")
    docs = read_docs(write_treebank("a.conllu", 200), nlp.vocab)
    DocBin(docs=marked(docs, {"ana": "PERSON"})).to_disk("a.spacy")
    finished = command("train", "a.spacy", "-o", "base", "--algorithm", "neural")
    assert re.search(r"Entities +100.00", finished.out), finished.out + finished.err
    # Words and one new type, with no sentences, and with the old type left unmarked.
    words = [
        [word.form for word in s.words] for s in sentences_from_text(tiny_language.conllu(90), "")
    ]
    bare = (Doc(nlp.vocab, first + second) for first, second in zip(words[::2], words[1::2]))
    DocBin(docs=marked(bare, {"bento": "SAINT"})).to_disk("new.spacy")
    finished = command("train", "new.spacy", "--base", "base", "-o", "out")
    assert finished.status == 0 and "LAS" not in finished.out
    assert re.search(r"New entities: [1-9]\d* errors before, 0 after; kept", finished.out)
    text = "Bento zuzatou-lo do gogits. Ana fifatou-lo à lulut."
    before, after = (spacy.load(name)(text) for name in ("base", "out"))
    assert entities(after) == [("Bento", "SAINT"), ("Ana", "PERSON")]
    assert analysis(after) == analysis(before)


@pytest.mark.slow
@pytest.mark.parametrize("key", ["neural", "swap"])
def test_a_base_without_entities_gains_them_if_it_has_a_network(command, key):
    trained(key).to_disk("base")
    docs = read_docs(ROOT / "assets/demo-ud-train.conllu", spacy.blank("en").vocab)
    DocBin(docs=marked(docs, {"the": "ARTICLE"})).to_disk("a.spacy")
    finished = command("train", "a.spacy", "--base", "base", "-o", "out")
    assert finished.status == 0, finished.err
    assert ("leaves out the entities" in finished.out) == (key == "swap")
    found = entities(spacy.load("out")(TEXTS[1]))
    assert found == [("the", "ARTICLE")] * 2 * (key == "neural")
