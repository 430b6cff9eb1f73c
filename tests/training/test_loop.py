import pytest
import spacy
import srsly
from small_parsers import SMALL_NEURAL
from support import ROOT, demo_examples

from spacy_depalgos._training.loop.checkpoints import run_training


@pytest.fixture
def nlp():
    reader = {"@readers": "spacy_depalgos.Corpus.v1", "path": f"{ROOT}/assets/demo-ud-dev.conllu"}
    nlp = spacy.blank("en")
    nlp.config["corpora"] = {"train": reader, "dev": reader}
    nlp.config["training"].update(eval_frequency=2, max_steps=0, patience=0)
    nlp.add_pipe("depalgos_neural", "parser", config={"model": SMALL_NEURAL})
    nlp.initialize(lambda: demo_examples(nlp, "dev"))
    return nlp


def batches(nlp, count, asked):
    def after(done):
        asked.append(done)
        yield from [(0, demo_examples(nlp, "dev"))] * (count - done)

    return after


def interrupted(after):
    def stop_at_the_end(done):
        yield from after(done)
        raise KeyboardInterrupt

    return stop_at_the_end


@pytest.mark.parametrize("recipe, done", [("the same", 2), ("another", 0)])
def test_a_network_resumes_only_with_the_same_recipe(nlp, tmp_path, recipe, done):
    asked, progress = [], tmp_path / "model-last/progress.json"
    with pytest.raises(KeyboardInterrupt):
        run_training(nlp, tmp_path, "the same", interrupted(batches(nlp, 4, asked)))
    assert srsly.read_json(progress)["step"] == 2
    run_training(nlp, tmp_path, recipe, batches(nlp, 4, asked))
    assert asked == [0, done] and not progress.exists()


def test_the_steps_after_the_last_evaluation_are_kept(nlp, tmp_path):
    run_training(nlp, tmp_path, "", batches(nlp, 4, []))
    saved = spacy.load(tmp_path / "model-last").get_pipe("parser")
    assert saved.to_bytes() == nlp.get_pipe("parser").to_bytes()
