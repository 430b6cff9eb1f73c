"""A manifest of the checkout, on the demo treebank and with small models."""

import re
import shutil
from pathlib import Path

import srsly
from small_project import shrink_configs, write
from support import ROOT

from spacy_depalgos._evaluation.systems import read_annotated
from spacy_depalgos._training.recipe.project_files import write_project


def write_miniature(name, shrink=True, **variables):
    """Make a project in the current folder, and return the options that bundle it."""
    write_project(Path())
    if shrink:
        shrink_configs(Path())
    shutil.copytree(ROOT / "manifests", "manifests")
    manifest = srsly.read_yaml(f"manifests/{name}.yml")
    for own in (manifest["variables"], *manifest.get("rounds", ())):
        own.update({key: value for key, value in variables.items() if key in own})
        own.pop("text_shares", None)
    manifest["variables"]["treebank"] = "demo"
    manifest["variables"].pop("joined", None)
    if "letters" in manifest["variables"]:
        manifest["variables"]["letters"] = write("letters.txt", "é e\n")
    if grammar := manifest["variables"].get("grammar"):
        _shrink_grammar(grammar)
    if "word_list" in manifest["variables"]:
        manifest["variables"]["word_list"] = write("words.txt", "the\ndog\n")
    for member in (manifest, *manifest.get("members", {}).values()):
        member["floors"] = {"las": 40}
    srsly.write_yaml(f"manifests/{name}.yml", manifest)
    sentences = read_annotated(ROOT / "assets/demo-ud-train.conllu")
    write("raw.txt", "".join(f"{sentence.text}\n" for sentence in sentences))
    return ["--bundled", name, "--raw-dir", "raw.txt", "--data-dir", str(ROOT / "assets")]


def _shrink_grammar(file):
    """The demo treebank stands in for the dictionary, and has no conjugated verbs to draw."""
    grammar = srsly.read_yaml(file)
    kept = (text for text in grammar["examples"] if not re.search(r"[A-Z]\d+[sp]|W>", text))
    dictionary = str(ROOT / "assets/demo-ud-train.conllu")
    srsly.write_yaml(file, grammar | {"dictionary": dictionary, "examples": dict.fromkeys(kept, 2)})
