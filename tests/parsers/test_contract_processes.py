"""Saved and packaged pipelines open in a process that never imports the plugin by name."""

import json
import subprocess
import sys

import pytest
from small_parsers import PARSERS
from spacy.cli.package import package
from support import TEXTS, arcs, trained

pytestmark = pytest.mark.slow

# One process for all parsers, because importing spaCy takes longer than the rest.
SCRIPT = """
import importlib, json, pathlib, sys, spacy
folder, texts, results = pathlib.Path(sys.argv[1]), json.loads(sys.argv[2]), {}
for saved in folder.glob("saved/*"):
    sys.path.insert(0, str(folder / f"en_{saved.name}-0.0.0/build/lib"))
    pipelines = spacy.load(saved), importlib.import_module(f"en_{saved.name}").load()
    results[saved.name] = [
        [[(t.head.i, t.dep_) for t in doc] for doc in nlp.pipe(texts)] for nlp in pipelines
    ]
print(json.dumps(results))
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pipelines")
    (folder / "saved").mkdir()
    for key in PARSERS:
        trained(key).to_disk(folder / "saved" / key)
        package(folder / "saved" / key, folder, name=key, create_sdist=False)
        build = [sys.executable, "setup.py", "--quiet", "build"]
        subprocess.run(build, cwd=folder / f"en_{key}-0.0.0", check=True)
    return folder


@pytest.fixture(scope="module")
def results(folder):
    command = [sys.executable, "-c", SCRIPT, folder, json.dumps(TEXTS)]
    return json.loads(subprocess.check_output(command, cwd=folder))


@pytest.mark.parametrize("key", PARSERS)
def test_saved_and_packaged_pipelines_parse_alike(key, folder, results):
    expected = json.loads(json.dumps([arcs(doc) for doc in trained(key).pipe(TEXTS)]))
    assert results[key] == [expected, expected]
    meta = json.loads((folder / f"en_{key}-0.0.0" / "meta.json").read_text())
    assert any("depalgos" in requirement for requirement in meta["requirements"])
