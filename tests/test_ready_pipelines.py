"""The bundled pipelines: their accuracy, their credits, and the README's first command."""

import configparser
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
import spacy
import srsly
from support import ROOT, TEXTS, arcs, trained

from spacy_depalgos._catalog.ready import BUNDLED_FOLDER, bundled_names
from spacy_depalgos._evaluation.systems import System, evaluate_systems
from spacy_depalgos._release import bundle
from spacy_depalgos._release.manifest import manifest_names, read_manifest
from spacy_depalgos._release.packaging import licence_text
from spacy_depalgos._release.rounds import plan_rounds
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos.treebank.conllu import sentences_from_text

MANIFESTS = ROOT / "manifests"


@pytest.mark.parametrize("name", ["en", "en_neural"])
def test_accuracy_does_not_fall(name, treebanks):
    [evaluation] = evaluate_systems(
        treebanks / "en_ewt/en_ewt-ud-dev.conllu", [System(name)], raw=True
    )
    scores, floors = evaluation.scores(), read_manifest(name, MANIFESTS).floors
    assert "las" in floors
    assert {key: scores[key] for key, floor in floors.items() if scores[key] < floor} == {}


def test_the_readme_s_first_command(tmp_path):
    block = re.search(r"```sh\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.DOTALL)[1]
    text, arguments = re.search(r'echo "(.+)" \| python (.+)', block).groups()
    command = [sys.executable, *shlex.split(arguments)]
    result = subprocess.run(command, input=text, capture_output=True, text=True, cwd=tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    [sentence] = sentences_from_text(result.stdout, "the output")
    assert [(word.lemma, word.head, word.deprel) for word in sentence.words] == [
        ("the", "2", "det"),
        ("dog", "3", "nsubj"),
        ("chase", "0", "root"),
        ("the", "5", "det"),
        ("cat", "3", "obj"),
        (".", "3", "punct"),
    ]


def test_every_bundled_pipeline_has_a_manifest():
    assert set(bundled_names()) <= set(manifest_names(MANIFESTS))


@pytest.mark.parametrize("name", bundled_names())
def test_its_licence_and_metadata_are_those_of_its_manifest(name):
    folder, manifest = BUNDLED_FOLDER / name, read_manifest(name, MANIFESTS)
    licence, meta = (folder / "LICENSE").read_text("utf-8"), srsly.read_json(folder / "meta.json")
    assert licence == licence_text(manifest)
    assert (meta["version"], meta["license"]) == (manifest.version, manifest.license)
    assert meta["sources"] and all(source["url"] in licence for source in meta["sources"])
    assert "© 2013-2021\nby The Board of Trustees of The Leland Stanford" in licence
    assert 0.8 < meta["performance"]["tag_acc"] < 1
    total = sum(f.stat().st_size for f in folder.rglob("*") if f.is_file())
    added = sum(f.stat().st_size for f in folder.rglob("algorithms"))
    assert total - added <= manifest.max_bytes and added <= 4_000_000


def test_the_package_names_the_licence_of_its_weights():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    named = config["metadata"]["license"].split(" AND ")
    licences = {srsly.read_json(f)["license"] for f in BUNDLED_FOLDER.glob("*/meta.json")}
    assert {"MIT", *(licence.replace(" ", "-") for licence in licences)} == set(named)


def test_a_pipeline_is_bundled_and_rescored_by_its_manifest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(MANIFESTS, "manifests")
    manifest = srsly.read_yaml("manifests/en_neural.yml")
    srsly.write_yaml(
        "manifests/mine.yml", {**manifest, "variables": {"treebank": "demo"}, "floors": {}}
    )
    trained("swap").to_disk("model")
    project, folder = Project(data_dir=str(ROOT / "assets")), bundle.TARGET / "mine"
    bundle.write_bundle(Path("model"), "mine", project)
    nlp = spacy.load(folder)
    assert arcs(nlp(TEXTS[0])) == arcs(trained("swap")(TEXTS[0]))
    test = replace(project, treebank="demo").source("test")
    las = evaluate_systems(test, [System(str(folder))], raw=True)[0].scores()["las"]
    assert nlp.meta["performance"]["dep_las"] == pytest.approx(las / 100, abs=1e-4)
    # It had no raw text, and so no teacher.
    assert "Wikipedia" not in (folder / "LICENSE").read_text("utf-8")
    before = {file: file.stat().st_mtime_ns for file in folder.rglob("*")}
    bundle.rescore(project, "mine")
    changed = {file.name for file in before if file.stat().st_mtime_ns != before[file]}
    assert changed == {"LICENSE", "meta.json"}


@pytest.mark.parametrize(
    ("given", "has_related", "has_start"),
    [
        ({"raw_dir": "texts"}, True, True),
        ({"raw_dir": "texts", "teacher": "en_neural"}, False, True),
        ({}, False, False),
    ],
)
def test_bundle_drops_the_variables_that_its_teacher_cannot_use(
    monkeypatch, given, has_related, has_start
):
    monkeypatch.chdir(ROOT)
    first, *_, last = 2 * plan_rounds(read_manifest("de"), Project(**given))
    assert (bool(first.related), bool(last.start)) == (has_related, has_start)
