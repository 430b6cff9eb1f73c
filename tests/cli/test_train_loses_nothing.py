"""`train` deletes only what it made. What it trains is beside the point here, and is left out."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from small_project import write, write_treebank

from spacy_depalgos._io.files import list_files
from spacy_depalgos._training.recipe.check import check


@pytest.fixture
def meanwhile(command, monkeypatch):
    """Functions to call in place of the training, which then leaves a pipeline with a splitter."""
    functions = []

    def run_all(project):
        check(project)
        project.pipeline(project.algorithm).mkdir(parents=True, exist_ok=True)
        for function in functions:
            function()
        nlp = spacy.blank("xx")
        nlp.add_pipe("sentencizer")
        nlp.to_disk(project.pipeline(project.algorithm))

    monkeypatch.setattr("spacy_depalgos._training.recipe.train_command.run_all", run_all)
    write_treebank("data.conllu")
    return functions


def earlier_pipeline(folder):
    nlp = spacy.blank("de")
    nlp.add_pipe("entity_ruler")
    nlp.to_disk(folder)


@pytest.mark.parametrize("name", [".DS_Store", "Thumbs.db", "desktop.ini", "._meta.json"])
def test_what_a_file_manager_leaves_is_not_in_the_way_and_stays(command, meanwhile, name):
    Path("p").mkdir()
    Path("p", name).write_bytes(b"\0\1")
    for _ in range(2):
        assert command("train", "data.conllu", "-o", "p").status == 0
    assert Path("p", name).read_bytes() == b"\0\1"
    assert Path("p", name) not in list_files("p")


@pytest.mark.parametrize("data", ["p.work/assets/mine.conllu", "data.conllu"])
@pytest.mark.parametrize("options", [[], ["--algorithm", "nope"]])
def test_a_project_under_the_work_folder_s_name_is_left_alone(command, meanwhile, data, options):
    command("project", "p.work")
    write_treebank("p.work/assets/mine.conllu")
    before = sorted(Path().rglob("*"))
    finished = command("train", data, "-o", "p", *options)
    assert finished.status == 1 and "p.work" in finished.err
    assert sorted(Path().rglob("*")) == before


def test_a_stopped_run_keeps_its_work_and_no_input_may_lie_there(command, meanwhile):
    meanwhile.append(lambda: open("missing"))  # noqa: SIM115
    assert command("train", "data.conllu", "-o", "out").status == 1
    meanwhile.clear()
    mine = write_treebank("out.work/mine.conllu")
    assert "inside" in command("train", mine, "-o", "out").err and Path(mine).exists()
    assert command("train", "data.conllu", "-o", "out").status == 0
    assert sorted(os.listdir()) == ["data.conllu", "out"]


@pytest.mark.parametrize("replaces", [False, True])
def test_files_saved_into_the_output_meanwhile_are_kept(command, meanwhile, replaces):
    if replaces:
        earlier_pipeline("out")
    names = ["out/notes.txt", "out/vocab/notes.txt", "out/meta.json"]
    meanwhile.append(lambda: [write(name, "mine") for name in names])
    finished = command("train", "data.conllu", "-o", "out")
    assert finished.status == 0 and "meta.json.kept-1" in finished.err
    assert [Path(name).read_text() for name in [*names[:2], "out/meta.json.kept-1"]] == ["mine"] * 3
    assert spacy.load("out").pipe_names == ["sentencizer"] and not Path("out/entity_ruler").exists()


def test_the_current_folder_can_be_the_output(command, meanwhile, monkeypatch):
    Path("here").mkdir()
    monkeypatch.chdir("here")
    for _ in range(2):
        assert command("train", "../data.conllu", "-o", ".").status == 0
        assert "config.cfg" in os.listdir() and Path.cwd().name == "here"


def test_a_second_run_into_one_output_is_refused_at_once(command, meanwhile):
    second = [sys.executable, "-m", "spacy_depalgos", "train", "data.conllu", "-o", "out"]
    results = []
    meanwhile.append(lambda: results.append(subprocess.run(second, capture_output=True, text=True)))
    assert command("train", "data.conllu", "-o", "out").status == 0
    assert results[0].returncode == 1 and "another run" in results[0].stderr
    assert spacy.load("out").pipe_names == ["sentencizer"]


def test_a_full_disk_leaves_the_earlier_pipeline_and_the_work(command, meanwhile, monkeypatch):
    def fail(source, target, **_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(target))

    earlier_pipeline("out")
    before = sorted(Path("out").rglob("*"))
    meanwhile.append(lambda: monkeypatch.setattr(shutil, "copyfile", fail))
    finished = command("train", "data.conllu", "-o", "out")
    assert finished.status == 1 and "No space left" in finished.err and "[(" not in finished.err
    assert sorted(Path("out").rglob("*")) == before and spacy.load("out").lang == "de"
    assert Path("out.work/training").exists()
