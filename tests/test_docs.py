"""Runs each page's Python blocks in order, checks the options of its commands, and follows its
links."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import srsly
from support import ROOT, demo_examples, trained
from typer.main import get_command
from typer.testing import CliRunner

from spacy_depalgos._catalog.algorithms import ALGORITHMS
from spacy_depalgos._catalog.ready import path, read_index
from spacy_depalgos.cli import _application
from spacy_depalgos.treebank.docs import write_docs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```py(?:thon)?\n(.*?)^```", re.DOTALL | re.MULTILINE)

TUTORIAL = ROOT / "docs" / "tutorial.md"


def text_of(page):
    return page.read_text(encoding="utf-8")


def lay_out_project(text):
    """Small stand-ins for the workflow's products that a page loads."""
    for name in set(re.findall(r'"training/en_ewt/(\w+)/model-best"', text)) | (
        {"biaffine", "swap_beam", "graph"} if "{name}/model-best" in text else set()
    ):
        folder, nlp = Path("training/en_ewt", name, "model-best"), trained("swap")
        folder.mkdir(parents=True)
        if name == "tagger":
            nlp = type(nlp).from_config(nlp.config).from_bytes(nlp.to_bytes())
            nlp.remove_pipe("parser")
        (nlp if name == "tagger" else trained(name)).to_disk(folder)
    if '"corpus/en_ewt/dev.spacy"' in text:
        gold = [example.reference for example in demo_examples(trained("swap"), "dev")]
        write_docs(gold, "corpus/en_ewt/dev.spacy")


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text_of(page))


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(text_of(page))], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lay_out_project(text_of(page))
    namespace = {"__name__": "example"}
    for example in EXAMPLE.findall(text_of(page)):
        exec(compile(example, page.name, "exec"), namespace)
    if page == TUTORIAL:
        assert capsys.readouterr().out == "".join(blocks(page, "text"))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")
def test_the_tutorials_commands_run(tmp_path):
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("en_*"))
    script = "".join(block for block in blocks(TUTORIAL, "sh") if "pip install" not in block)
    folders = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": folders}
    run = subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert b"# text = It ran up a tree." in run.stdout and b"LAS" in run.stdout
    assert "chased" in text_of(tmp_path / "story.html")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_have_the_options_that_are_shown(page):
    text, application = text_of(page).replace("\\\n", " "), get_command(_application([]))
    variables = set(re.findall(r"--vars\.(\w+)", text))
    assert variables <= set(srsly.read_yaml(ROOT / "project.yml")["vars"])
    for line in re.findall(r"python -m spacy_depalgos ([a-z][^`|&\n]*)", text):
        command, words = application, line.split()
        while words and hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        known = {name for parameter in command.params for name in parameter.opts}
        shown = {word for word in words if re.match("--?[a-z]", word)}
        assert shown <= known or command.name == "experiment", line


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_an_algorithms_example_is_the_commands_output(algorithm):
    [example] = blocks(ROOT / "docs" / f"{algorithm}.md", "console")
    command, output = example.split("\n", 1)
    arguments = shlex.split(command.removeprefix("$ python -m spacy_depalgos"))
    assert CliRunner().invoke(_application([]), arguments).stdout == output


def test_the_overview_links_to_every_page():
    overview = ROOT / "docs" / "README.md"
    linked = set(re.findall(r"\]\(([\w-]+\.md)\)", text_of(overview)))
    assert linked == {page.name for page in PAGES} - {overview.name}


def test_scores_are_those_that_the_pipelines_record():
    recorded = {name: srsly.read_json(path(name) / "meta.json") for name in ("en", "en_neural")}
    for pipelines in read_index().values():
        recorded |= pipelines
    tables = "".join(text_of(ROOT / "docs" / page) for page in ("benchmarks.md", "languages.md"))
    for name, meta in recorded.items():
        keys = ("token_f", "sents_f", "pos_acc", "lemma_acc", "dep_las")
        scores = " | ".join(f"{100 * meta['performance'][key]:.2f}" for key in keys)
        assert f"| `{name}` | {scores} |" in tables


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", text_of(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"
