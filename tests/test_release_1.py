"""What release 1 saved, pickled or wrote out must go on working."""

import lzma
import pickle
import subprocess
import sys
import zipfile
from functools import cache
from importlib import import_module

import pytest
import srsly
from support import ROOT, demo_examples

SAVED = ROOT / "tests" / "saved" / "release-1"
EXPECTED = srsly.read_json(SAVED / "expected.json")


@cache
def pickled():
    return pickle.loads(lzma.decompress((SAVED / "pipelines.pickle.xz").read_bytes()))


@pytest.fixture(scope="module")
def old_project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release-1")
    with zipfile.ZipFile(SAVED / "project.zip") as archive:
        archive.extractall(folder)
    return folder


def python(folder, *arguments):
    result = subprocess.run(
        [sys.executable, *arguments], cwd=folder, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.parametrize("key", EXPECTED)
def test_pickled_pipelines_parse_as_they_did_and_go_on_working(key):
    nlp = pickled()[key]
    for copy in (nlp, pickle.loads(pickle.dumps(nlp)).from_bytes(nlp.to_bytes())):
        for doc, tokens in zip(copy.pipe(EXPECTED[key]), EXPECTED[key].values(), strict=True):
            assert [[token.tag_, token.head.i, token.dep_] for token in doc] == tokens
    learner = pickle.loads(pickle.dumps(nlp))
    losses = learner.update(demo_examples(learner, "dev", keep_tags=True)[:1], exclude=["tagger"])
    assert losses["parser"] > 0


def test_every_module_still_has_its_names():
    missing = [
        f"{module}.{name}"
        for module, names in srsly.read_json(SAVED / "names.json").items()
        for name in names
        if not hasattr(import_module(f"spacy_depalgos.{module}"), name)
    ]
    assert missing == []


@pytest.mark.slow
def test_an_old_project_trains_and_packages(old_project):
    python(old_project, "-m", "spacy", "project", "run", "demo")
    assert srsly.read_json(old_project / "metrics/demo/swap.json")["las"] > 55
    python(old_project, "-m", "spacy", "project", "run", "package", ".", "--vars.treebank", "demo")
    assert list(old_project.glob("packages/*/dist/*.tar.gz"))
    python(old_project, "scripts/experiments/swap.py", "demo", "--epochs", "1")


@pytest.mark.parametrize("name", ["scripts", "benchmark", "experiments", "workflow"])
@pytest.mark.slow
def test_an_old_project_s_scripts_import(old_project, name):
    [folder] = old_project.rglob(name)
    modules = [file.stem for file in folder.glob("*.py")]
    assert len(modules) > 2
    python(folder, "-c", f"import {', '.join(modules)}")
