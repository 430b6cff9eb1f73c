from itertools import repeat

import pytest
import spacy
import srsly
from small_parsers import SMALL_NEURAL
from support import ROOT, demo_examples
from thinc.api import Adam

from spacy_depalgos._network.network import Network
from spacy_depalgos._training.loop.checkpoints import run_training
from spacy_depalgos._training.loop.learners import Learners
from spacy_depalgos._training.loop.steps import Evaluation, Step, take_steps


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
        yield from [(0, list(Learners(nlp).prepare(demo_examples(nlp, "dev"))))] * (count - done)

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


def scripted(scores, **limits):
    """The steps that are scored, and the number of steps that are taken."""
    taken, scores = [], iter(scores)
    steps = repeat(Step(lambda batch, **options: taken.append(batch), ["word"], 0.0))
    evaluation = Evaluation(lambda: (next(scores), {}), 2, **limits)
    progress = take_steps(steps, Adam(), evaluation)
    return [own.step for own in progress if own.score is not None], len(taken)


def test_the_loop_ends_at_its_limit_or_its_patience_and_scores_its_last_step():
    assert scripted(range(9), max_steps=5) == ([0, 2, 4, 5], 6)
    assert scripted([1, 3, 3, 2, 9], patience=4) == ([0, 2, 4, 6], 7)


def test_a_network_learns_the_same_from_encoded_sentences_as_from_examples(nlp):
    examples, parser, saved = demo_examples(nlp, "dev"), nlp.get_pipe("parser"), nlp.to_bytes()
    learners, weights = Learners(nlp), []
    assert learners.encodes
    for learners.encodes in (True, False):
        nlp.from_bytes(saved)
        batch = list(learners.prepare(sorted(examples, key=len)))
        spacy.util.fix_random_seed(0)
        learners.update(batch, drop=0.1, sgd=Adam(), losses={"parser": 0.0})
        weights.append(parser.model.to_bytes())
    assert weights[0] == weights[1] != nlp.from_bytes(saved).get_pipe("parser").model.to_bytes()


def test_an_example_is_encoded_once_for_all_the_epochs(nlp, tmp_path, monkeypatch):
    encoded, encode = [], Network.encode
    monkeypatch.setattr(Network, "encode", lambda *given: encoded.append(1) or encode(*given))
    nlp.config["training"].update(
        max_epochs=3, batcher={"@batchers": "spacy_depalgos.batch_by_epoch.v1"}
    )
    run_training(nlp, tmp_path, "")
    assert len(encoded) == 1
