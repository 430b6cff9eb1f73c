"""`train --base` keeps only what helps, and says what it has made."""

import json
from importlib import import_module
from itertools import product
from pathlib import Path

import pytest
import spacy
import tiny_entities
from small_project import write
from support import ROOT, arcs, trained
from tiny_entities import PEOPLE, PLACES, entities

from spacy_depalgos._training.data.label_schemes import require_one_scheme

DEMO = ROOT / "assets/demo-ud-train.conllu"
DRUGS = ["aspirin", "folic acid", "zinc"]


def weights(folder):
    return {name: pipe.to_bytes() for name, pipe in spacy.load(folder).components}


@pytest.mark.parametrize("key", ["swap", "neural"])
@pytest.mark.slow
def test_data_that_teaches_nothing_new_leaves_the_weights(command, key):
    trained(key).to_disk("base")
    command("parse", ROOT / "assets/demo-ud-dev.conllu", "-m", "base", "-o", "own.conllu")
    finished = command("train", "own.conllu", "--base", "base", "-o", "out")
    assert "has the weights of base" in finished.out
    assert weights("out") == weights("base")


@pytest.mark.slow
def test_tags_alone_change_no_arc_of_a_network(command):
    trained("neural").to_disk("base")
    rows = [line.split("\t") for line in DEMO.read_text("utf-8").split("\n")]
    lines = [f"{r[1]}\t{r[4].replace('PRP', 'NNP')}" if r[0].isdigit() else "" for r in rows]
    options = ["--base", "base", "--raw", write("raw.txt", "Rain fell."), "-o", "out"]
    finished = command("train", write("a.tab", "\n".join(lines)), *options)
    assert "Adapted: tags." in finished.out
    before, after = (spacy.load(name)("She left a parcel.") for name in ("base", "out"))
    assert (before[0].tag_, after[0].tag_) == ("PRP", "NNP") and arcs(after) == arcs(before)


def drug_data(name):
    records, rows = [], []
    for person, drug in product(PEOPLE * 2, DRUGS):
        text = f"{person} visited {drug}"
        records.append(
            json.dumps({"text": text, "entities": [[len(person) + 9, len(text), "DRUG"]]})
        )
        rows += [f"{word}\tO" for word in f"{person} visited".split()]
        rows += [f"{word}\t{place}-DRUG" for word, place in zip(drug.split(), "BI")] + [""]
    return write(name, "\n".join(records if "json" in name else rows))


@pytest.mark.parametrize("name", ["ner.conll", "ner.jsonl"])
@pytest.mark.slow
def test_entities_alone_change_no_tag_tree_or_other_entity(command, name):
    tiny_entities.pipeline().to_disk("base")
    finished = command("train", drug_data(name), "--base", "base", "-o", "out")
    assert finished.status == 0, finished.err
    base, adapted = spacy.load("base"), spacy.load("out")
    assert entities(adapted("Tom visited folic acid")) == [
        ("Tom", "PERSON"),
        ("folic acid", "DRUG"),
    ]
    assert adapted.pipe_labels["tagger"] == base.pipe_labels["tagger"]
    for text in map(" visited ".join, product(PEOPLE, PLACES)):
        assert adapted(text).to_json() == base(text).to_json()
    layers = [nlp.get_pipe("parser").model.get_ref("projection") for nlp in (base, adapted)]
    assert (layers[0].get_param("weights") == layers[1].get_param("weights")).all()


def test_entities_are_learned_only_while_the_held_out_score_rises(command, monkeypatch):
    adapting = import_module("spacy_depalgos._training.adapting.entities")
    steps, update = [], adapting.EntityUnits.update

    def counted(*given, **named):
        steps.append(update(*given, **named))

    monkeypatch.setattr(adapting.EntityUnits, "update", counted)
    tiny_entities.pipeline().to_disk("base")
    assert command("train", drug_data("a.iob"), "--base", "base", "-o", "out").status == 0
    assert 0 < len(steps) < adapting._MOST_ROUNDS * adapting._STEPS_PER_ROUND


@pytest.mark.parametrize(
    "record, message",
    [
        ({"text": "zinc"}, 'no list of "entities"'),
        ({"text": "zinc", "entities": [[0, 9, "DRUG"]]}, "within the text's 4 characters"),
        (
            {"text": "a zinc", "entities": [[0, 6, "A"], {"start": 2, "end": 6, "label": "B"}]},
            "overlap",
        ),
    ],
)
def test_a_faulty_record_is_named(command, record, message):
    tiny_entities.pipeline().to_disk("base")
    data = write("a.jsonl", f'{{"text": "a", "entities": []}}\n{json.dumps(record)}\n')
    error = command("train", data, "--base", "base", "-o", "out").err
    assert "a.jsonl, line 2" in error and message in error


def test_another_label_scheme_is_refused(command):
    finished = command("train", DEMO, "--base", "en_web", "-o", "out")
    assert finished.status == 1 and "'obj'" in finished.err and "'dobj'" in finished.err
    assert not Path("out").exists()


def test_a_few_new_labels_are_no_other_scheme():
    known = ["nsubj", "obj", "det", "obl:tmod"]
    require_one_scheme(known, "base", ["nsubj", "article", "obl:unmarked", "flat", "root"], "data")
    for given in (["nsubj", "dobj"], ["sb", "nk", "oa"]):
        with pytest.raises(ValueError, match="data has another label scheme than base"):
            require_one_scheme(known, "base", given, "data")


@pytest.mark.slow
def test_the_result_has_its_own_name_and_its_base_s_licence(command):
    tiny_entities.pipeline().to_disk("base")
    nlp = spacy.load("base")
    nlp.meta.update(name="tiny", version="3.0.0", license="CC0")
    nlp.to_disk("base")
    write("base/LICENSE", "Free for all.\n")
    for _ in range(2):
        assert command("train", drug_data("a.iob"), "--base", "base", "-o", "My drugs").status == 0
    meta, licence = spacy.load("My drugs").meta, Path("My drugs/LICENSE").read_text()
    assert (meta["name"], meta["version"], meta["license"]) == ("my_drugs", "0.1.0", "CC0")
    assert "en_tiny 3.0.0" in licence and "entities" in licence and licence.endswith("for all.\n")
