"""Every manifest's own recipe, in miniature."""

import os
import shutil
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest
import spacy
import srsly
from small_recipes import write_miniature
from spacy.util import load_config
from support import ROOT, TEXTS, assert_trees

import spacy_depalgos
from spacy_depalgos._release import bundle, web_assembly, web_vectors
from spacy_depalgos._release.manifest import manifest_names, read_manifest
from spacy_depalgos._release.pins import compare_inputs, text_checksum
from spacy_depalgos._release.rounds import plan_rounds
from spacy_depalgos._training.distilling import distiller, labelling
from spacy_depalgos._training.loop import config_training
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos._training.recipe.stages import Recipe, Stage

ALL = {name: read_manifest(name, ROOT / "manifests") for name in manifest_names(ROOT / "manifests")}


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(labelling, "_MAX_WORKERS", 1)
    monkeypatch.setattr(labelling, "_SENTENCES_PER_SHARD", 50)
    monkeypatch.setattr(distiller, "_EVALUATIONS", 2)
    monkeypatch.setattr(config_training, "_EVALUATIONS", 2)


def bundled(command, name, *options):
    finished = command("workflow", "bundle", *options)
    assert finished.status == 0 and "below its manifest's floor" not in finished.err, finished.err
    root = Path("pipelines", ALL[name].package) if ALL[name].package else bundle.TARGET / name
    folders = bundle.pipeline_folders(root, ALL[name], name)
    for folder in folders.values():
        assert_trees(spacy.load(folder)(TEXTS[0]))
    return folders


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in ALL if name not in ("en_web", "en_papers")])
def test_the_rounds_of_a_manifest_make_a_pipeline_from_nothing(command, name):
    """A ready pipeline stands in for the teachers, which need PyTorch."""
    folder = bundled(command, name, *write_miniature(name), "--teacher", "en")[name]
    assert len(list(Path("training/demo").glob("round-*"))) == len(ALL[name].rounds[1:])
    assert spacy.load(folder).lang == ALL[name].variables["lang"]


@pytest.mark.slow
def test_the_papers_share_all_but_their_parsers(command):
    folder = bundled(command, "en_papers", *write_miniature("en_papers"))["en_dlm"]
    models = folder.glob("*/model")
    assert [file.parent.name for file in models if file.lstat().st_size > 100] == ["parser"]
    assert spacy.load(folder).get_pipe_config("parser")["factory"] == "depalgos_dlm"


@pytest.mark.slow
def test_en_web_starts_from_the_encoder_of_en_neural(command, monkeypatch):
    """Stand-ins take the place of spaCy's large pipelines and of RoBERTa's vectors."""
    spacy.blank("en").to_disk("stock")
    for module in (web_assembly, web_vectors):
        monkeypatch.setattr(module, "STOCK", "stock")
    vectors = np.random.default_rng(0).normal(size=(10_000, 8)).astype(np.float16)
    monkeypatch.setattr(web_vectors, "_describe_words", lambda words, _: vectors[: len(words)])
    shutil.copytree(spacy_depalgos.path("en_web"), "stand_in")
    options = [*write_miniature("en_web", shrink=False, raw_words=5000), "--teacher", "stand_in"]
    with Path("raw.txt").open("a", encoding="utf-8") as raw:
        raw.writelines(f"Ana Ruiz paid ${n} to Boeing on May {n}, 2020.\n" for n in range(1, 30))
    manifest = srsly.read_yaml("manifests/en_web.yml")
    srsly.write_yaml("manifests/en_web.yml", {**manifest, "floors": {"xpos": 70}})
    folder = bundled(command, "en_web", *options)["en_web"]
    made, ready = (load_config(path / "config.cfg") for path in (folder, Path("stand_in")))
    assert made["nlp"] == ready["nlp"]
    assert ready["components"]["parser"].items() <= made["components"]["parser"].items()


@pytest.mark.parametrize("name", ALL)
def test_a_manifest_pins_its_data_and_never_names_its_own_weights(name):
    manifest = ALL[name]
    for part in ("train", "dev", "test"):
        assert f"{manifest.variables['treebank']}-ud-{part}.conllu" in manifest.inputs
    assert {c for pin in manifest.inputs.values() for c in pin.source} <= set(manifest.credits)
    for project in plan_rounds(manifest, Project(raw_dir="texts")):
        named = {Path(value).name for value in (project.start, project.chooser, project.teacher)}
        assert not named & set(manifest.pipelines(name))


def test_each_round_goes_on_from_the_last():
    first, second, third, fourth, *_, last = plan_rounds(ALL["en_neural"], Project(raw_dir="texts"))
    assert (first.start, first.chooser, first.teacher) == ("", "", "teacher")
    assert second.start == second.chooser == str(first.pipeline("neural")) != third.start
    assert fourth.teacher == fourth.start == str(third.pipeline("neural"))
    assert last.pipeline("neural") == Project().pipeline("neural")
    (alone,) = plan_rounds(ALL["en_neural"], Project())
    assert (alone.start, alone.teacher) == ("", "")


def test_data_that_is_not_pinned_is_named(command):
    write_miniature("en_neural")
    project = Project(treebank="demo", data_dir=str(ROOT / "assets"), raw_dir="raw.txt")
    manifest = srsly.read_yaml("manifests/en_neural.yml")
    files = [Path("raw.txt"), *(project.source(part) for part in ("train", "dev", "test"))]
    manifest["inputs"] = {f.name: {"source": [], "sha256": text_checksum(f)} for f in files}
    srsly.write_yaml("manifests/en_neural.yml", manifest)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        compare_inputs(read_manifest("en_neural"), [project])
    Path("raw.txt").write_text("Other text.", "utf-8")
    with pytest.warns(UserWarning, match="raw.txt") as caught:
        compare_inputs(read_manifest("en_neural"), [project])
    assert ["does not pin" in str(warning.message) for warning in caught] == [True, False]


@pytest.mark.parametrize("name", ALL)
def test_each_stage_reads_only_what_is_given_or_made_before_it(command, name):
    write_miniature(name)
    manifest, recipe = read_manifest(name), Recipe()
    given = Project(data_dir=str(ROOT / "assets"), raw_dir="raw.txt", teacher="en_neural")
    for project in plan_rounds(manifest, given):
        result = resolve_name(manifest.recipe)(project, recipe, **manifest.settings)
    made = set()
    for stage in recipe:
        for path in stage.inputs:
            assert path.exists() or made & {path, *path.parents}, (stage, path)
        made.update(stage.outputs)
    assert result in made and not Path("training").exists()


@dataclass(frozen=True, kw_only=True)
class Join(Stage):
    sources: dict
    joint: str = " "
    runs: list = field(compare=False)

    def run(self):
        self.runs.append(self.output.name)
        self.output.write_text(self.joint.join(file.read_text() for file in self.sources.values()))


def test_a_stage_is_redone_when_content_or_a_setting_changes_and_not_when_a_date_does(tmp_path):
    source, first, second = (tmp_path / name for name in ("source", "first", "second"))

    def redone(text, date, joint=" "):
        source.write_text(text)
        os.utime(source, (date, date))
        runs = []
        stages = [Join(output=first, sources={"a": source}, joint=joint, runs=runs)]
        Recipe([*stages, Join(output=second, sources={"b": first}, runs=runs)]).run()
        return runs

    assert redone("one", 1) == ["first", "second"]
    assert redone("one", 2) == []
    assert redone("two", 2) == ["first", "second"]
    assert redone("two", 2, joint="+") == ["first"]  # which writes the same


def test_two_stages_may_not_write_one_file(tmp_path):
    stages = [Join(output=tmp_path, sources={}, joint=joint, runs=[]) for joint in "aab"]
    assert len(list(Recipe(stages[:2]))) == 1
    with pytest.raises(ValueError, match="Two stages"):
        Recipe(stages)
