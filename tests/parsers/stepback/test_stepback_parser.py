import numpy as np
import pytest
import spacy
from small_parsers import SMALL
from spacy.tokens import DocBin
from spacy.training import Example
from support import assert_trees, demo_examples, fit, reconfigured, trained

from spacy_depalgos._parsers.stepback.stages import run_stages
from spacy_depalgos._parsers.trees.gold import Gold


def parser_only(factory, **settings):
    nlp = spacy.blank("en")
    nlp.add_pipe(factory, "parser", config={"model": SMALL, **settings})
    return nlp


def some_examples(nlp):
    return demo_examples(nlp, keep_tags=True)[:16]


def train_with(factory, epochs=4, **settings):
    nlp = parser_only(factory, **settings)
    return fit(nlp, some_examples(nlp), epochs)


def attachment_on_training_data(nlp):
    examples = some_examples(nlp)
    parser = nlp.get_pipe("parser")
    return parser.score([Example(parser(e.predicted), e.reference) for e in examples])["dep_uas"]


@pytest.mark.parametrize(
    ("factory", "settings"),
    [
        ("depalgos_stepback", {"policy": "stay", "root_stage": False}),
        ("depalgos_stepback", {"neighbour_stage": False}),
        ("depalgos_stepback", {"neighbour_stage": False, "root_stage": False}),
        ("depalgos_topdown", {"update": "early", "learner": "perceptron", "siblings": False}),
        ("depalgos_topdown", {"first": False, "merging": False, "outside_estimate": False}),
    ],
)
def test_variants_learn_and_reload(factory, settings):
    nlp = train_with(factory, **settings)
    again = parser_only(factory, **settings).from_bytes(nlp.to_bytes())
    assert attachment_on_training_data(again) == attachment_on_training_data(nlp) > 0.85
    assert_trees(again(some_examples(again)[0].predicted))


def test_stage_tags_can_be_read_from_the_tokens():
    text = "The baker  left a parcel. Rain"
    assert {token._.neighbour_tag for token in trained("stepback")(text)} == {None}
    nlp = reconfigured("stepback", stage_tags=True)
    stored = DocBin(docs=[nlp(text)], store_user_data=True).to_bytes()
    [doc] = DocBin(store_user_data=True).from_bytes(stored).get_docs(nlp.vocab)
    assert [token._.neighbour_tag for token in doc] == ["RH", "RH", None, "O", "RH", "O", "O", "O"]
    assert [token.text for token in doc if token._.root_tag == "ROOT"] == ["left", "Rain"]


def test_neighbour_tags_can_carry_relations():
    stages = {"neighbour_relations": True, "root_stage": False, "stage_folds": 2, "stage_epochs": 8}
    nlp = train_with("depalgos_stepback", epochs=8, stage_tags=True, **stages)
    right = []
    for example in some_examples(nlp):
        for token, gold in zip(nlp(example.predicted), example.reference):
            side = {-1: "LH", 1: "RH"}.get(gold.head.i - gold.i)
            right.append(token._.neighbour_tag == (f"{side}_{gold.dep_}" if side else "O"))
            assert token._.root_tag is None
    assert np.mean(right) > 0.9


def test_the_root_stage_names_the_relation_if_there_are_several():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_stepback", config={"model": SMALL, "attributes": [], "stage_tags": True})
    examples = []
    for text, relation in [("dogs bark", "Pred"), ("good grief", "ExD"), ("no way", "Frag")] * 5:
        example = Example.from_dict(nlp.make_doc(text), {"heads": [1, 1], "deps": ["dep", "ROOT"]})
        example.reference.user_data["root_relations"] = [[1, relation]]
        examples.append(example)
    fit(nlp, examples)
    assert [token._.root_tag for token in nlp("good grief")] == ["O", "ROOT_ExD"]


def test_the_parser_learns_from_stage_tags_of_models_that_never_saw_the_sentence():
    nlp = train_with("depalgos_stepback")
    parser = nlp.get_pipe("parser")
    gold = Gold(some_examples(nlp), parser._columns.attributes, 150)
    batch = parser._encode(gold.layout)
    gold.complete(batch, None, True)
    held_out, _ = parser._stage_trainer.learn(batch, gold.heads, gold.classes)
    seen, [tags, _] = run_stages(parser._stages, parser.model, batch)
    right = tags[0] == parser._stages[0].gold_tags(batch, gold.heads, gold.classes)
    same = held_out.words[:, 0] == seen.words[:, 0]
    assert 0.7 < np.mean(same & right) < np.mean(right) - 0.03
    assert not batch.words[:, :4].any()


def test_a_loaded_step_back_parser_can_go_on_training():
    nlp = reconfigured("stepback")
    losses = nlp.get_pipe("parser").update(some_examples(nlp))
    assert losses["parser"] > 0
    assert attachment_on_training_data(nlp) > 0.85
