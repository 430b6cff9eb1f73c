"""A further round of learning from a teacher: `start` and `chooser`."""

from dataclasses import replace

import pytest
import spacy
from support import ROOT, arcs, demo_examples

import spacy_depalgos
from spacy_depalgos._catalog.loading import load_pipeline
from spacy_depalgos._training.distilling.selection import by_file, count_words, read_paragraphs
from spacy_depalgos._training.distilling.uncertainty_sampling import doubtful_sentences
from spacy_depalgos._training.recipe.check import check
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos._training.recipe.project_files import write_project
from spacy_depalgos._training.recipe.workflow import run_all

EASY = ["The dog chased the cat.", "She is happy.", "We saw a bird."]
HARD = "Saw with on man hill the telescope of that by reports."
NEW_WORD = "zorblaxian"
UNSEEN = "The committee, which met twice last year, has not yet published its findings."


@pytest.fixture
def project(tmp_path, monkeypatch):
    # Each checkpoint of a ready pipeline takes seconds to save.
    for module in ("distilling.distiller", "loop.config_training"):
        monkeypatch.setattr(f"spacy_depalgos._training.{module}._EVALUATIONS", 2)
    write_project(tmp_path)
    texts = [example.text for example in demo_examples(spacy.blank("en"), "dev")]
    texts += [f"The {NEW_WORD} ate {count} apples." for count in range(2, 8)]
    (tmp_path / "raw.txt").write_text("\n".join(texts), "utf-8")
    return Project(
        algorithm="neural",
        treebank="demo",
        data_dir=str(ROOT / "assets"),
        raw_dir=str(tmp_path / "raw.txt"),
        teacher="en_neural",
        start="en_neural",
        distilling={"passes": 1, "finishing_epochs": 0},
        folder=tmp_path,
    )


def test_the_least_sure_sentences_are_chosen_once_each():
    nlp = load_pipeline("en_neural", confidence=True)
    paragraphs = [f"{EASY[0]} {HARD}", *EASY, HARD, " "]
    assert doubtful_sentences(nlp, [paragraphs], count_words(HARD), 0) == [HARD]
    assert sorted(doubtful_sentences(nlp, [paragraphs] * 2, 1000, 0)) == sorted([*EASY, HARD])


def test_an_easy_file_gives_its_share_of_the_chosen_text(tmp_path):
    hard = [f"{HARD[:-1]} {number}." for number in range(2, 6)]
    (tmp_path / "easy.txt").write_text("\n".join(EASY), "utf-8")
    (tmp_path / "hard.txt").write_text("\n".join([*hard, EASY[0], "Not drawn."]), "utf-8")
    kinds = by_file([*hard, *EASY], tmp_path)
    assert kinds == [EASY, hard]
    nlp, words = load_pipeline("en_neural", confidence=True), 2 * count_words(hard[0])
    assert not set(doubtful_sentences(nlp, [[*EASY, *hard]], words, 0)) & set(EASY)
    assert set(doubtful_sentences(nlp, kinds, words, 0)) & set(EASY)


@pytest.mark.slow
@pytest.mark.parametrize(("algorithm", "start"), [("neural", "en_neural"), ("swap_beam", "en")])
def test_a_student_keeps_what_its_start_knew(project, algorithm, start):
    project = replace(project, algorithm=algorithm, start=start)
    run_all(project)
    before, after = spacy_depalgos.load(start), spacy.load(project.pipeline(algorithm))
    assert arcs(after(UNSEEN)) == arcs(before(UNSEEN))
    for name in before.pipe_names:
        is_same = after.get_pipe(name).to_bytes() == before.get_pipe(name).to_bytes()
        assert is_same == (name not in ("tagger", "parser")), name


@pytest.mark.slow
def test_a_polished_network_has_the_new_words_of_the_text_that_was_chosen(project):
    wider = {**project.distilling, "overrides": {"components.parser.model.lstm_width": 136}}
    project = replace(project, chooser="en", polishing_epochs=1, distilling=wider)
    run_all(project)
    rough, polished = (spacy.load(project.pipeline(name)) for name in ("neural_rough", "neural"))
    assert polished.pipe_names == rough.pipe_names
    assert polished.config["components"]["parser"]["model"]["lstm_width"] == 136
    assert polished.get_pipe("parser").model.get_ref("projection").get_dim("nI") == 2 * 136
    assert polished.get_pipe("parser").model.to_bytes() != rough.get_pipe("parser").model.to_bytes()
    chosen = list(read_paragraphs(project.corpus_folder("chosen_text")))
    assert all(len(list(doc.sents)) == 1 for doc in spacy_depalgos.load("en").pipe(chosen))
    key = spacy.strings.get_string_id(f"form {NEW_WORD}")
    before, after = (
        nlp.get_pipe("parser").model.get_ref("tok2vec").attrs["keys"].tolist()
        for nlp in (spacy_depalgos.load("en_neural"), polished)
    )
    assert key in after and key not in before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"start": "nowhere"}, "`start` must be a ready pipeline .* nowhere"),
        ({"chooser": "nowhere"}, "`chooser` must be a ready pipeline .* nowhere"),
        ({"start": "en"}, "no depalgos_neural named 'parser'"),
        ({"algorithm": "swap"}, "no component named 'tagger'"),
        ({"teacher": ""}, "need a treebank and a teacher"),
        ({"encoder_from": "nowhere"}, "`encoder_from` must be a ready pipeline"),
        ({"teacher_algorithm": "beam"}, "The algorithm must be one of"),
        ({"variations": str(ROOT / "project.yml")}, "project.yml: `title`"),
        ({"careless_percent": 101}, "`careless_percent` must be from 0 to 100"),
    ],
)
def test_a_round_that_cannot_work_is_refused_before_training(project, changes, message):
    with pytest.raises(ValueError, match=message):
        check(replace(project, **changes))
