"""The papers' experiments, on the demo treebank with small tables."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, TEXTS, trained

from spacy_depalgos._research.experiments import run_experiment
from spacy_depalgos._research.experiments.tables import Runs
from spacy_depalgos._research.experiments.trials import Trials
from spacy_depalgos._training.recipe import workflow
from spacy_depalgos._training.recipe.project import Project

QUICKLY = ["demo", "--epochs", "1", "--share", "0.2", "--seeds", "2"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("configs").mkdir()
    for file in ROOT.glob("configs/*.cfg"):
        small = re.sub(r"table_bits = \d+", "table_bits = 12", file.read_text())
        Path("configs", file.name).write_text(small)
    project = Project(treebank="demo", data_dir=str(ROOT / "assets"))
    workflow.convert(project)
    shutil.copy(project.corpus("train"), project.corpus("jackknifed"))
    project.pipeline("tagger").mkdir(parents=True)
    tagger = type(trained("swap")).from_config(trained("swap").config)
    tagger.from_bytes(trained("swap").to_bytes()).remove_pipe("parser")
    tagger.to_disk(project.pipeline("tagger"))
    return project


def test_seeds_are_compared_in_pairs():
    first, second = (Runs({"uas": np.array(v)} for v in some) for some in ([80, 82], [81, 84]))
    assert str(first.spread("uas")) == "81.00 ± 1.41"
    assert str(second.gain(first)) == "+1.50 ± 0.71"


@pytest.mark.slow
def test_a_second_run_trains_nothing_and_prints_the_same(project, capsys, monkeypatch):
    capsys.readouterr()
    run_experiment("swap", QUICKLY)
    table = capsys.readouterr().out
    assert "| no swapping, lifted trees | 2.000 (1.000) | 2.000 (1.000) |" in table and "±" in table
    monkeypatch.delattr(Trials, "train")
    run_experiment("swap", QUICKLY)
    assert capsys.readouterr().out == table


@pytest.mark.parametrize(
    "name, options, last_row",
    [
        ("stepback", [], "stay"),
        ("topdown", [], "top-down"),
        ("astar", ["--node-budget", "500"], "chart"),
        ("dlm", ["--raw-dir", "text.txt"], "0.001"),
    ],
)
@pytest.mark.slow
def test_each_paper_s_tables_are_printed_whole(project, capsys, name, options, last_row):
    Path("text.txt").write_text("\n".join(TEXTS * 2), "utf-8")
    project.pipeline("graph").mkdir(parents=True)
    trained("graph").to_disk(project.pipeline("graph"))
    capsys.readouterr()
    run_experiment(name, [*QUICKLY, "--seeds", "1", *options])
    printed = capsys.readouterr().out
    assert printed.splitlines()[-1].startswith(f"| {last_row} |") and "nan" not in printed


@pytest.mark.slow
def test_the_confidence_of_a_ready_pipeline_is_measured_by_its_name(capsys):
    run_experiment("confidence", ["en", str(ROOT / "assets" / "demo-ud-dev.conllu")])
    assert re.findall(r"(?m)^(\w+): [\d.]+% right", capsys.readouterr().out) == [
        "heads",
        "sentences",
    ]
