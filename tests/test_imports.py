"""What the plugin costs a spaCy program that does not use it."""

import json
import subprocess
import sys
from importlib import metadata

from spacy_depalgos._parsers.astar import component as astar_component
from spacy_depalgos._parsers.astar.decoder import HEURISTICS
from spacy_depalgos._parsers.dlm import component as dlm_component
from spacy_depalgos._parsers.dlm.events import LARGEST_ORDER, UNITS

PROGRAM = """
import json, sys, spacy
sentence = spacy.blank("en")("Rain")[:]
word = sentence[0]
assert {word._.head_confidence, word._.neighbour_tag, word._.root_tag} == {None}
assert {sentence._.tree_confidence, sentence._.search_statistics} == {None}
ours = (m for name, m in sys.modules.items() if name.startswith("spacy_depalgos"))
print(json.dumps([m.__file__ for m in ours]))
"""
LIGHT = ("__init__", "component", "factory", "settings", "conventions", "compiled")
LIGHT += ("chunk_schemes", "extensions", "glossary", "notes", "noun_chunks", "commands")
LIGHT += ("transient",)


def test_a_blank_pipeline_loads_only_factories_and_has_the_extensions():
    files = json.loads(subprocess.check_output([sys.executable, "-c", PROGRAM]))
    endings = tuple(f"{name}.py" for name in LIGHT)
    assert files and [file for file in files if not file.endswith(endings)] == []


def test_settings_allow_what_the_compiled_modules_do():
    assert astar_component._HEURISTICS == HEURISTICS
    assert (dlm_component._LARGEST_ORDER, dlm_component._UNITS) == (LARGEST_ORDER, UNITS)


def test_the_transformer_extra_asks_for_a_pytorch_with_fused_adamw_on_a_cpu():
    assert any(line.startswith("torch>=2.4") for line in metadata.requires("spacy-depalgos"))
