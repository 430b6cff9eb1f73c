"""Going on with a trained pipeline: new labels, partial data and calls that fail."""

import pytest
import spacy
from small_parsers import PARSERS, SMALL
from spacy.cli.train import train
from spacy.tokens import Doc
from spacy.training import Example
from support import ROOT, TEXTS, arcs, build, demo_examples, fit, reconfigured, starts, trained

from spacy_depalgos._training.data.corpus import make_example

WORDS = ["The", "cat", "slept", "."]


def relabelled(nlp):
    """The demo's dev set, with a new label and a new tag for its articles."""
    examples = demo_examples(nlp, "dev")
    for token in (token for example in examples for token in example.reference):
        if token.lower_ == "the":
            token.dep_, token.tag_ = "article", "ART"
    return [make_example(example.reference) for example in examples]


@pytest.mark.parametrize("key", PARSERS)
def test_new_labels_and_tags_are_learned_and_saved(key):
    nlp = reconfigured(key)
    for name in ("parser", "tagger"):
        pipe = nlp.get_pipe(name)
        assert (pipe.add_label("mine"), pipe.add_label("mine")) == (1, 0) and "mine" in pipe.labels
    assert list(map(arcs, nlp.pipe(TEXTS))) == list(map(arcs, trained(key).pipe(TEXTS)))
    optimizer, examples = nlp.resume_training(), relabelled(nlp)
    before = nlp.evaluate(examples)["dep_las"]
    for _ in range(20 if key in ("biaffine", "neural", "ensemble") else 5):
        for batch in (examples[:2], examples[2:]):
            nlp.update(batch, sgd=optimizer)
    scores = nlp.from_bytes(nlp.to_bytes(exclude=["tokenizer"])).evaluate(examples)
    assert scores["dep_las_per_type"]["article"]["f"] > 0.7 and scores["dep_las"] > before
    assert nlp("We sat on the table.")[3].tag_ == "ART"


@pytest.mark.parametrize("key", ["swap", "neural"])
def test_missing_values_teach_nothing(key):
    nlp = reconfigured(key)
    before = nlp.evaluate(demo_examples(nlp))
    nothing = Example.from_dict(Doc(nlp.vocab, WORDS), {})
    assert not any(nlp.update([nothing], sgd=nlp.resume_training()).values())
    for _ in range(10):
        partial = Example.from_dict(Doc(nlp.vocab, WORDS), {"pos": ["DET", "", "", ""]})
        nlp.update([partial], sgd=nlp.resume_training())
    after = nlp.evaluate(demo_examples(nlp))
    for score in ("tag_acc", "morph_acc", "dep_las"):
        assert after[score] == pytest.approx(before[score], abs=0.03)


def test_labels_without_heads_get_a_warning():
    nlp = reconfigured("swap")
    example = Example.from_dict(Doc(nlp.vocab, WORDS), {"deps": ["det", "nsubj", "ROOT", "punct"]})
    with pytest.warns(UserWarning, match="labels but no heads"):
        nlp.update([example])


@pytest.mark.parametrize("key", ["swap", "neural", "ensemble"])
@pytest.mark.parametrize("gold", [None, {"sent_starts": [1, 0, 1, 0], "tags": list("ABCD")}])
def test_a_failed_initialize_changes_nothing(key, gold):
    nlp = reconfigured(key)
    before = [pipe.to_bytes() for _, pipe in nlp.components]
    with pytest.raises(ValueError, match="found no gold"):
        nlp.initialize(gold and (lambda: [Example.from_dict(Doc(nlp.vocab, WORDS), gold)]))
    assert [pipe.to_bytes() for _, pipe in nlp.components] == before


def test_the_splitter_learns_from_docs_of_one_sentence_and_is_scored_fairly():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_senter", config={"model": SMALL})
    sentences = [s.as_doc() for example in demo_examples(nlp) for s in example.reference.sents]
    examples = [make_example(doc, keep_sentences=False) for doc in sentences]
    assert fit(nlp, examples, epochs=0).evaluate(examples)["sents_f"] < 0.5
    assert fit(nlp, examples).evaluate(examples)["sents_f"] > 0.9
    assert starts(nlp(TEXTS[0])) == [0, 9]


@pytest.mark.parametrize("key", ["swap", "neural"])
def test_spacy_train_goes_on_from_sourced_components(key, tmp_path):
    trained(key).to_disk(tmp_path / "base")
    config = spacy.util.load_config(ROOT / "configs/tagger.cfg")
    names = config["nlp"]["pipeline"] = build(PARSERS[key]).pipe_names
    config["components"] = {name: {"source": str(tmp_path / "base")} for name in names}
    config["initialize"]["components"] = {}
    config["paths"].update(train=f"{ROOT}/assets/demo-ud-dev.conllu")
    config["paths"].update(dev=f"{ROOT}/assets/demo-ud-train.conllu")
    config["training"].update(max_epochs=2, eval_frequency=1)
    config.to_disk(tmp_path / "config.cfg")
    train(tmp_path / "config.cfg", tmp_path / "out")
    base, adapted = trained(key), spacy.load(tmp_path / "out/model-last")
    assert adapted.get_pipe("parser").to_bytes() != base.get_pipe("parser").to_bytes()
    scores = [nlp.evaluate(demo_examples(nlp))["dep_las"] for nlp in (base, adapted)]
    assert scores[1] > scores[0] - 0.03
