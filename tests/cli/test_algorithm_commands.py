"""--algorithm, and the `trace` command."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from stacked_parsers import stacked_folder
from support import ROOT, trained

import spacy_depalgos
from spacy_depalgos._catalog.algorithms import ALGORITHMS
from spacy_depalgos.treebank.conllu import sentences_from_text

GOLD = str(ROOT / "assets" / "demo-ud-dev.conllu")
# Unlike the demo treebank, so that the algorithms differ.
TEXT = "Into a and the of chased garden dog , quickly old saw the the cat with under ."


@pytest.fixture(scope="module")
def model():
    return str(stacked_folder())


def test_parse_writes_each_algorithms_own_trees(command, model):
    Path("a.txt").write_text(TEXT)
    found = set()
    for algorithm in ALGORITHMS:
        finished = command("parse", "a.txt", "-m", model, "--algorithm", algorithm)
        words = [w for s in sentences_from_text(finished.out, "out") for w in s.words]
        doc = spacy_depalgos.load(model, algorithm=algorithm)(TEXT)
        heads = [0 if t.head == t else t.head.i - t.sent.start + 1 for t in doc]
        assert [(int(w.head), w.upos) for w in words] == list(zip(heads, (t.pos_ for t in doc)))
        found.add(tuple(heads))
    assert len(found) > 1


def test_an_algorithm_without_a_model_means_en_neural(command):
    Path("a.txt").write_text("She saw the man.")
    finished = command("parse", "a.txt", "--algorithm", "astar", "--nbest", "2", "--confidence")
    assert finished.out.count("# nbest_score") == 2 and "HeadConfidence" in finished.out
    assert finished.err == ""
    assert "use en_neural" in command("parse", "a.txt", "-m", "en", "--algorithm", "swap").err


def test_evaluate_and_compare_score_the_algorithm(command, model):
    spacy_depalgos.load(model, algorithm="swap").to_disk("saved")
    assert command("evaluate", GOLD, model, "--algorithm", "swap") == command(
        "evaluate", GOLD, "saved"
    )
    both = ["--algorithm", "swap", "--algorithm", "dlm"]
    for finished in (
        command("compare", GOLD, model, *both),
        command("compare", model, "--text", TEXT, *both),
    ):
        assert re.findall(r"\+(swap|dlm)", finished.out)[:2] == ["swap", "dlm"]
    for name in ("evaluate", "compare"):
        assert "needs a pipeline" in command(name, GOLD, GOLD, "--algorithm", "swap").err


def test_trace_gives_a_table_or_data_for_each_sentence(command):
    given = ["trace", "The dog slept. It rained.", "--algorithm", "swap"]
    assert command(*given).out.count("rivals") == 2
    assert command(*given, "-o", "a.json").status == 0
    first, _ = json.loads(Path("a.json").read_text())
    assert first["heads"] == [2, 3, 0, 3] and first["steps"][2]["arc"] == [2, 1]


def test_a_trace_is_utf_8_whatever_the_locale():
    line = [sys.executable, "-m", "spacy_depalgos", "trace", "Dogs bark"]
    run = subprocess.run(line, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "bark → Dogs" in run.stdout.decode()


def test_a_pipeline_of_one_algorithm_needs_no_network(command):
    trained("topdown").to_disk("own")
    tables = [
        command("trace", "It rained.", "-m", "own", *more)
        for more in ([], ["--algorithm", "topdown"])
    ]
    assert tables[0] == tables[1] and "predict-right rained" in tables[0].out


def test_gold_names_the_first_wrong_step(command):
    rows = [("The", 3), ("dog", 3), ("slept", 0), (".", 3)]
    lines = "".join(f"{n}\t{w}\t_\t_\t_\t_\t{h}\tdep\t_\t_\n" for n, (w, h) in enumerate(rows, 1))
    Path("g.conllu").write_text(
        f"{Path(GOLD).read_text('utf-8')}# sent_id = odd\n{lines}\n", "utf-8"
    )
    given = ["trace", "--gold", "g.conllu", "--algorithm", "swap", "--sentence"]
    assert command(*given, "odd").out.endswith("at step 3, LEFT-ARC: dog → The\n")
    assert "The oracle" in command(*given, "2").out
    assert "g.conllu has no sentence none" in command(*given, "none").err


def test_the_page_has_a_drawing_for_each_partial_tree_and_keeps_text_as_text(command, model):
    text = "The <b>&dog slept"
    assert command("trace", text, "-m", model, "--algorithm", "swap", "-o", "a.html").status == 0
    page, length = Path("a.html").read_text("utf-8"), len(spacy_depalgos.load(model)(text))
    assert [svg.count("<path") for svg in page.split("<svg")[1:]] == list(range(length + 1))
    assert "<b>" not in page and "&lt;" in page and "<script" not in page


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([" "], "TEXT has no words"),
        (["Hello"], "name an --algorithm"),
        (["Hello", "--sentence", "1"], "needs --gold"),
        (["Hello", "--algorithm", "swap", "-o", "a.conllu"], "a.conllu"),
    ],
)
def test_bad_arguments_are_named(command, model, arguments, message):
    finished = command("trace", "-m", model, *arguments)
    assert finished.status == 1 and message in finished.err
