"""The packages of pipelines/, and the step that makes one from a manifest."""

import json
import os
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.cli.package import package
from support import ROOT, TEXTS, arcs, trained

import spacy_depalgos
from spacy_depalgos._catalog import installing, ready
from spacy_depalgos._catalog.versions import pipeline_version
from spacy_depalgos._evaluation.raw_text import running_text
from spacy_depalgos._evaluation.systems import System, evaluate_systems, read_annotated
from spacy_depalgos._release import bundle
from spacy_depalgos._release.manifest import manifest_names, read_manifest
from spacy_depalgos._release.package_files import index_entry, package_files
from spacy_depalgos._release.packaging import licence_text
from spacy_depalgos._training.recipe.project import Project

PIPELINES = ROOT / "pipelines"
ALL = {name: read_manifest(name, ROOT / "manifests") for name in manifest_names(ROOT / "manifests")}
# The source distribution has the manifests, but not the packages.
PACKAGED = [name for name, manifest in ALL.items() if manifest.package and PIPELINES.is_dir()]
ALIASED = [name for name, manifest in ALL.items() if manifest.alias and PIPELINES.is_dir()]
DEMO = Project(data_dir=str(ROOT / "assets"))
CREDIT = {"name": "Demo", "author": "us", "url": "https://example.org", "license": "CC0"}
MANIFEST = {
    "package": "xx_demo",
    "name": "demo",
    "version": "1.2.3",
    "description": "For tests: 100% small.",
    "license": "CC0",
    "license_url": "https://example.org/licence",
    "max_bytes": 5_000_000,
    "variables": {"treebank": "demo"},
    "sources": [{"use": "They were trained on", "credits": [CREDIT]}],
}
MEMBERS = {name: {"description": name, "floors": {}} for name in ("xx_first", "xx_second")}
# A floor that is further below the score would let a real loss pass.
MOST_SLACK = 2.0


def write_manifest(**changes):
    Path("manifests").mkdir(exist_ok=True)
    srsly.write_yaml("manifests/mine.yml", {**MANIFEST, **changes})


def pip_install(source, target):
    try:  # Older setuptools cannot make a wheel without another package.
        has_tools = int(metadata.version("setuptools").split(".")[0]) > 70
    except metadata.PackageNotFoundError:
        has_tools = False
    offline = ["--no-build-isolation", "--no-index"] * has_tools
    python("-m", "pip", "install", "--no-cache-dir", "--target", target, *offline, source)


def python(*arguments, site=None):
    paths = filter(None, (site and str(site), os.environ.get("PYTHONPATH")))
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths), "PYTHONUTF8": "1"}
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A checkout in which `bundle` has made a package of two pipelines."""
    folder = tmp_path_factory.mktemp("checkout")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        write_manifest(members=MEMBERS)
        bundle.TARGET.mkdir(parents=True)
        first = trained("swap")
        second = type(first).from_config(first.config).from_bytes(first.to_bytes())
        second.replace_pipe("parser", "depalgos_graph", config={"model": {"table_bits": 16}})
        second.get_pipe("parser").from_bytes(trained("graph").get_pipe("parser").to_bytes())
        Path("models").mkdir()
        for name, nlp in zip(MEMBERS, (first, second)):
            nlp.to_disk(f"models/{name}")
        bundle.write_bundle(Path("models"), "mine", DEMO)
    return folder


@pytest.fixture
def indexed(checkout, monkeypatch):
    """This library knows that package as the checkout's would."""
    monkeypatch.setattr(ready, "INDEX", checkout / bundle.TARGET / "index")


@pytest.fixture
def importable(checkout, indexed, monkeypatch, tmp_path):
    site = shutil.copytree(checkout / "pipelines/xx_demo", tmp_path / "site", symlinks=True)
    monkeypatch.syspath_prepend(site)
    return site / "xx_demo"


def test_every_package_has_a_manifest_and_is_in_the_index():
    packages = {manifest.package for manifest in ALL.values()} - {""}
    assert set(ready.read_index()) == packages
    if PIPELINES.is_dir():
        assert {file.parent.name for file in PIPELINES.glob("*/setup.cfg")} == packages | {
            ALL[name].alias for name in ALIASED
        }
        assert sum(map(bundle.folder_bytes, PIPELINES.glob("*/"))) < 110_000_000
    assert not packages & {file.parts[0] for file in metadata.files("spacy-depalgos")}


@pytest.mark.parametrize("name", PACKAGED)
def test_a_package_is_as_its_manifest_says(name):
    manifest, root = ALL[name], PIPELINES / ALL[name].package
    folders = bundle.pipeline_folders(root, manifest, name)
    metas = {key: srsly.read_json(folder / "meta.json") for key, folder in folders.items()}
    for file, text in package_files(manifest, name, metas).items():
        assert (root / file).read_text("utf-8") == text
    for folder in (root, *folders.values()):
        assert (folder / "LICENSE").read_text("utf-8") == licence_text(manifest)
    assert ready.read_index()[manifest.package] == json.loads(index_entry(metas))
    limit = 30_000_000 if manifest.members else 9_800_000
    assert bundle.folder_bytes(root) <= manifest.max_bytes <= limit
    for folder in folders.values():
        config = spacy.util.load_config(folder / "config.cfg")
        assert not any(config["paths"].values()) and "/" not in str(config["components"])


@pytest.mark.parametrize("name", ALIASED)
def test_an_alias_is_as_its_manifest_says(name):
    metas = {name: srsly.read_json(spacy_depalgos.path(name) / "meta.json")}
    for file, text in package_files(ALL[name], name, metas).items():
        assert (PIPELINES / ALL[name].alias / file).read_text("utf-8") == text
    assert spacy_depalgos.path(ALL[name].alias) == spacy_depalgos.path(name)


@pytest.mark.slow
@pytest.mark.parametrize("name", ALIASED)
def test_spacy_finds_a_bundled_pipeline_by_its_alias(name, tmp_path):
    alias, site = ALL[name].alias, tmp_path / "site"
    pip_install(shutil.copytree(PIPELINES / alias, tmp_path / "source"), site)
    assert ALL[name].version in python("-m", "spacy", "info", alias, site=site)
    program = (
        "import spacy; config = spacy.blank('en').config"
        "; config['nlp']['pipeline'] = ['parser']"
        f"; config['components'] = dict(parser=dict(source='{alias}'))"
        "; print(spacy.util.load_model_from_config(config)('Dogs bark')[0].dep_)"
    )
    assert python("-c", program, site=site).strip() == "nsubj"


@pytest.mark.slow
@pytest.mark.parametrize("name", PACKAGED)
def test_a_package_installs_and_keeps_its_floors(name, treebanks, udvalidate, tmp_path):
    manifest, site, treebank = ALL[name], tmp_path / "site", ALL[name].variables["treebank"]
    # pip builds inside the folder, so it gets a copy.
    pip_install(shutil.copytree(PIPELINES / manifest.package, tmp_path / "source"), site)
    load = f"import spacy; print(spacy.load('{manifest.package}').meta['version'])"
    assert python("-c", load, site=site).strip() == manifest.version
    dev = treebanks / treebank / f"{treebank}-ud-dev.conllu"
    text, output = tmp_path / "dev.txt", tmp_path / "output.conllu"
    text.write_text(running_text(read_annotated(dev)), "utf-8")
    for key, member in manifest.pipelines(name).items():
        python("-m", "spacy_depalgos", "parse", text, "--model", key, "-o", output, site=site)
        scores = evaluate_systems(dev, [System(str(output))])[0].scores()
        assert "las" in member.floors
        for metric, floor in member.floors.items():
            assert floor <= scores[metric] < floor + MOST_SLACK, (key, metric)
        udvalidate(output)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_new_package_installs_by_the_command_for_a_git_url(checkout, monkeypatch, tmp_path):
    repository, site = tmp_path / "a repository", tmp_path / "site"
    shutil.copytree(checkout / "pipelines", repository / "pipelines")
    git = ["git", "-C", str(repository), "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "Add"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    commit = subprocess.check_output([*git, "rev-parse", "HEAD"], text=True).strip()
    origin = {"url": repository.as_uri(), "vcs_info": {"vcs": "git", "commit_id": commit}}
    monkeypatch.setattr(installing, "_origin", lambda: origin)
    monkeypatch.chdir(tmp_path)
    advice = installing.how_to_install("xx_demo")
    pip_install(advice.removeprefix("Run: pip install ").strip("'\""), site)
    # It is in no index here, so it is found by its entry points, also in the workers.
    assert "xx_second" in python("-m", "spacy_depalgos", "pipelines", site=site)
    Path("text.txt").write_text(TEXTS[0])
    parse = ["-m", "spacy_depalgos", "parse", "text.txt", "--workers", 2, "--model"]
    assert python(*parse, "xx_second", site=site) == python(*parse, checkout / "models/xx_second")
    show = (
        "import spacy; print(spacy.load('xx_demo').meta['description'])"
        "; print(*spacy.info()['pipelines'])"
    )
    assert {"xx_first", "xx_demo"} <= set(python("-c", show, site=site).split())


def test_members_share_equal_models_and_open_as_ordinary_pipelines(checkout, importable, tmp_path):
    models = importable.glob("xx_second/*/model")
    assert [file.parent.name for file in models if file.lstat().st_size > 100] == ["parser"]
    expected = arcs(spacy.load(checkout / "models/xx_second")(TEXTS[2]))
    nlp = spacy.load(spacy_depalgos.path("xx_second"))
    assert arcs(nlp(TEXTS[2])) == expected
    assert spacy_depalgos.load("xx_demo").meta["description"] == "xx_first"
    nlp.to_disk(tmp_path / "saved")
    assert arcs(spacy.load(tmp_path / "saved")(TEXTS[2])) == expected


@pytest.mark.parametrize("name", ["model", "model.link"])
def test_a_path_may_stand_in_for_a_shared_file(checkout, importable, tmp_path, name):
    (importable / "xx_second/tagger/model").unlink()
    (importable / "xx_second/tagger" / name).write_text("../../xx_first/tagger/model")
    nlp, expected = spacy_depalgos.load("xx_second"), spacy.load(checkout / "models/xx_second")
    assert arcs(nlp(TEXTS[2])) == arcs(expected(TEXTS[2]))
    with pytest.raises(ValueError, match="cannot be copied alone"):
        spacy.load(shutil.copytree(importable / "xx_second", tmp_path / "alone"))


@pytest.mark.skipif(not PIPELINES.is_dir() or os.name == "nt", reason="needs a checkout's links")
def test_spacy_packages_a_pipeline_that_shares_files(tmp_path):
    folder = PIPELINES / "en_depalgos_papers/en_depalgos_papers/en_graph"
    package(folder, tmp_path, create_sdist=False)
    [packaged] = tmp_path.glob("*/*/*/config.cfg")
    assert arcs(spacy.load(packaged.parent)(TEXTS[0])) == arcs(spacy.load(folder)(TEXTS[0]))


def test_a_shared_file_is_part_of_a_pipeline_s_version(importable):
    before = pipeline_version("xx_second")
    (importable / "xx_first/tagger/model").write_bytes(b"another")
    assert pipeline_version("xx_second") not in (before, "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["parse", "--model", "xx_second"],
        ["parse", "--model", "xx_demo"],
        ["evaluate", ROOT / "assets/demo-ud-dev.conllu", "xx_first"],
        ["train", ROOT / "assets/demo-ud-dev.conllu", "-o", "out", "--base", "xx_first"],
        ["train", "--teacher", "xx_first", "--raw", ROOT / "LICENSE", "-o", "out"],
    ],
)
def test_a_missing_package_is_named_with_its_command(command, indexed, monkeypatch, arguments):
    monkeypatch.setattr(installing, "_origin", dict)
    finished = command(*arguments, stdin="Hello.")
    assert finished.status == 1 and finished.err.count("\n") == 1
    assert "is not installed" in finished.err
    assert finished.err.endswith("pip install ./pipelines/xx_demo\n")


def test_the_command_names_the_checkout_that_pip_installed_from(checkout, indexed, monkeypatch):
    for place in (checkout, checkout / "dist/spacy_depalgos.whl"):
        monkeypatch.setattr(installing, "_origin", {"url": place.as_uri()}.copy)
        with pytest.raises(ValueError) as raised:
            spacy_depalgos.load("xx_first")
        assert str(checkout / "pipelines" / "xx_demo") in str(raised.value)


def test_the_list_has_scores_of_missing_pipelines(command, checkout, indexed, request):
    def row(name):
        return next(line.split() for line in listed.splitlines() if line.startswith(name + " "))

    listed = command("pipelines").out
    meta = srsly.read_json(checkout / "pipelines/xx_demo/xx_demo/xx_second/meta.json")
    las = f"{100 * meta['performance']['dep_las']:.1f}"
    assert row("xx_second")[-4:] == [las, "CC0", "not", "installed"]
    assert row("en")[-1] == "bundled" and "pipelines/xx_demo" in listed
    request.getfixturevalue("importable")
    listed = command("pipelines").out
    assert row("xx_second")[-3:] == [las, "CC0", "installed"] and "xx_demo" not in listed


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"package": "../up"}, "small letters"),
        ({"version": 1.5}, "`version`: Input should be a valid string"),
        ({"max_bytes": "9 MB"}, "`max_bytes`: Input should be a valid integer"),
        ({"variables": {"tree_bank": "demo"}}, "`variables.tree_bank`: Unexpected"),
        ({"rounds": [{}, {"raw_words": "many"}]}, "`rounds.1.raw_words`: Input should be"),
        ({"floors": {"LAS": 80}}, "not 'LAS'"),
        ({"colour": "red"}, "`colour`: Unexpected"),
        ({"sources": [{"use": "From", "credits": ["nobody"]}]}, "not 'nobody'"),
        ({"recipe": "no_such_module:train"}, "`recipe`"),
        ({"variables": {"treebank": "other"}}, "other-ud-test.conllu is missing"),
    ],
)
def test_a_faulty_manifest_fails_before_training(command, changes, message):
    write_manifest(**changes)
    finished = command("workflow", "bundle", "--bundled", "mine", "--data-dir", DEMO.data_dir)
    assert finished.status == 1 and message in finished.err
    assert not Path("corpus").exists()


@pytest.mark.slow
def test_a_network_is_shrunk_to_fit_or_nothing_is_written(command):
    trained("neural").to_disk("model")
    write_manifest(max_bytes=10_000)
    with pytest.raises(ValueError, match="`max_bytes` is 10,000.*parser/model"):
        bundle.write_bundle(Path("model"), "mine", DEMO)
    assert not list(Path("pipelines").iterdir())
    write_manifest(members={"model": {"description": "Tiny", "floors": {}, "parser_bytes": 1}})
    with pytest.raises(ValueError, match="`parser_bytes` is 1"):
        bundle.write_bundle(Path(), "mine", DEMO)
    whole = Path("model/parser/model").stat().st_size
    member = {"description": "Small", "floors": {}, "parser_bytes": whole - 10_000}
    write_manifest(members={"model": member})
    bundle.write_bundle(Path(), "mine", DEMO)
    nlp = spacy.load("pipelines/xx_demo/xx_demo/model")
    assert len(nlp.get_pipe("parser").to_bytes()) <= member["parser_bytes"]
    assert arcs(nlp(TEXTS[0])) == arcs(trained("neural")(TEXTS[0]))
    assert "baker" not in Path("pipelines/xx_demo/xx_demo/model/vocab/strings.json").read_text()


@pytest.mark.parametrize("lang", ["ja", "ko", "zh"])
def test_a_package_needs_no_tokenizer_of_spacy_s(command, lang):
    source = ROOT / "tests/saved/format-3/learned_text"
    nlp = spacy.load(source, config={"nlp": {"lang": lang}})
    nlp.config["nlp"]["lang"] = lang
    nlp.to_disk("model")
    write_manifest()
    bundle.write_bundle(Path("model"), "mine", DEMO)
    packaged = spacy.load("pipelines/xx_demo/xx_demo/mine")
    assert packaged.lang == lang and packaged.config["initialize"]["tokenizer"] == {}
    assert arcs(packaged(TEXTS[0])) == arcs(nlp(TEXTS[0]))
