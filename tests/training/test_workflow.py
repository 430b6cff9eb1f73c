"""The project, as a user who has only the installed package would run it."""

import shutil
import subprocess
import sys
import tarfile

import pytest
import spacy
import srsly
from spacy.cli.train import train
from support import ROOT, TEXTS, assert_trees, demo_examples, fit, trained
from weasel.util import load_project_config, split_command

import spacy_depalgos
from spacy_depalgos._training.recipe import workflow
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos.cli import main
from spacy_depalgos.cli.project import project

ODD_NAME = "O'Brien's data (v2)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("work") / "my project"
    project(folder)
    return folder


def run(folder, *arguments):
    command = [sys.executable, "-m", "spacy", "project", "run", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.slow
def test_the_demo_trains_a_whole_pipeline(folder):
    result = run(folder, "demo")
    assert result.returncode == 0, result.stdout + result.stderr
    assert srsly.read_json(folder / "metrics/demo/swap.json")["las"] > 55
    config = {"components.parser.confidence": True}
    nlp = spacy.load(folder / "training/demo/swap/model-best", config=config)
    assert nlp.get_pipe("parser")._calibration is not None
    doc = nlp(TEXTS[0])
    assert len(list(doc.sents)) == 2
    assert_trees(doc)


def test_a_project_holds_no_code_and_calls_only_our_commands_and_spacy_s(folder):
    assert not list(folder.rglob("*.py"))
    commands = load_project_config(folder)["commands"]
    modules = {tuple(line.split()[:3]) for command in commands for line in command["script"]}
    assert modules == {("python", "-m", "spacy"), ("python", "-m", "spacy_depalgos")}


@pytest.mark.slow
def test_the_data_folder_may_have_any_ordinary_name(folder):
    data = shutil.copytree(folder / "assets", folder.parent / ODD_NAME)
    result = run(folder, "convert", ".", "--vars.data_dir", str(data), "--vars.treebank", "demo")
    assert result.returncode == 0, result.stdout + result.stderr
    assert (folder / "corpus/demo/dev.spacy").exists()


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("name", [ODD_NAME, "C:/Users/A B/new 'data'", "données"])
def test_variables_arrive_whole_however_weasel_splits(folder, monkeypatch, windows, name):
    monkeypatch.setattr("weasel.util.commands.is_windows", windows)
    seen = []
    monkeypatch.setattr("spacy_depalgos.cli.workflow.resolve_name", lambda _: seen.append)
    overrides = {"vars.data_dir": name, "vars.treebank": "my bank"}
    check = load_project_config(folder, overrides=overrides)["commands"][0]
    with pytest.raises(SystemExit) as stopped:
        main(split_command(check["script"][0])[3:])
    assert stopped.value.code == 0
    assert (seen[0].data_dir, seen[0].treebank, seen[0].raw_dir) == (name, "my bank", "")


@pytest.mark.parametrize(
    "variables, message",
    [
        (["--vars.algorithm", "nope"], "no configs/nope.cfg"),
        ([], "spacy project assets"),
        (["--vars.algorithm", "dlm", "--vars.treebank", "demo"], "--vars.raw_dir"),
    ],
)
@pytest.mark.slow
def test_a_wrong_variable_stops_the_workflow_at_once(folder, variables, message):
    result = run(folder, "all", ".", *variables)
    assert result.returncode != 0 and message in result.stderr


def test_the_project_command_overwrites_nothing(folder):
    with pytest.raises(ValueError, match="not an empty folder"):
        project(folder)


@pytest.mark.slow
def test_the_parser_replaces_spacy_s_in_a_stock_pipeline(tmp_path):
    base = spacy.blank("en")
    encoder = {"width": 32, "depth": 1, "embed_size": 300}
    listener = {"@architectures": "spacy.Tok2VecListener.v1", "width": 32}
    base.add_pipe("tok2vec", config={"model": encoder})
    base.add_pipe("tagger", config={"model": {"tok2vec": listener}})
    fit(base, demo_examples(base), epochs=10).to_disk(tmp_path / "base")
    paths = {f"paths.{part}": f"{ROOT}/assets/demo-ud-{part}.conllu" for part in ("train", "dev")}
    overrides = {**paths, "paths.base": str(tmp_path / "base"), "training.max_epochs": 5}
    train(ROOT / "configs/stock_pipeline.cfg", tmp_path / "out", overrides=overrides)
    nlp = spacy.load(tmp_path / "out/model-best")
    assert nlp.meta["performance"]["dep_uas"] > 0.5
    assert_trees(nlp(TEXTS[0]))


def test_the_bundled_pipeline_parses_and_carries_its_licence():
    nlp = spacy_depalgos.load("en")
    doc = nlp("The cat chased a mouse. It got away.")
    assert [(token.dep_, token.head.text) for token in doc[:5]] == [
        ("det", "cat"),
        ("nsubj", "chased"),
        ("ROOT", "chased"),
        ("det", "mouse"),
        ("obj", "chased"),
    ]
    assert len(list(doc.sents)) == 2
    assert (
        nlp.meta["license"] == "CC BY-SA 4.0" and "Silveira" in (nlp.path / "LICENSE").read_text()
    )
    assert sum(file.stat().st_size for file in nlp.path.rglob("*")) <= 15_000_000
    with pytest.raises(ValueError, match="only for"):
        spacy_depalgos.load("tlh")


def test_a_package_does_not_ask_an_index_for_this_library(tmp_path):
    demo = Project(treebank="demo", folder=tmp_path)
    demo.pipeline("swap").parent.mkdir(parents=True)
    trained("swap").to_disk(demo.pipeline("swap"))
    workflow.package(demo)
    [file] = tmp_path.glob("packages/*/dist/*.tar.gz")
    with tarfile.open(file) as archive:
        description = archive.extractfile(f"{archive.getnames()[0]}/PKG-INFO").read().decode()
    required = [line for line in description.splitlines() if line.startswith("Requires-Dist")]
    assert "depalgos" not in str(required) and "Name: en" in description
