"""The files that make a folder of pipelines a package for pip, and its entry in the index."""

import configparser
import io
from typing import Any

import srsly

from .._catalog.ready import ENTRY_POINTS
from .manifest import Manifest

_PYPROJECT = """\
[build-system]
requires = ["setuptools>=64"]
build-backend = "setuptools.build_meta"
"""
_SETUP_COMMENT = """\
# Written from manifests/{name}.yml by the workflow's `bundle` and `rescore`.
# It needs spacy-depalgos, which is not declared: pip would fetch that name from PyPI, where this
# project does not publish it.

"""
_MODULE = '''\
"""A package of spacy-depalgos, written from manifests/{name}.yml."""

from importlib.util import find_spec
from pathlib import Path

__version__ = "{version}"


def load(**overrides):
    if find_spec("spacy_depalgos") is None:
        raise ImportError("This needs spacy-depalgos: run `pip install .` in its checkout.")
    from spacy.util import load_model_from_path

    return load_model_from_path({arguments})
'''
_OWN_FOLDER = 'Path(__file__).with_name("{}"), **overrides'
_BUNDLED_FOLDER = """
        Path(find_spec("spacy_depalgos").origin).parent / "bundled/{}", **overrides
    """
_INDEXED = ("version", "description", "license", "performance")


def package_files(manifest: Manifest, name: str, metas: dict[str, Any]) -> dict[str, str]:
    """The text of each, by its path in the package. `metas` has each pipeline's meta.json."""
    package, first = manifest.package or manifest.alias, next(iter(metas))
    arguments = (_OWN_FOLDER if manifest.package else _BUNDLED_FOLDER).format(first)
    return {
        "pyproject.toml": _PYPROJECT,
        "setup.cfg": _SETUP_COMMENT.format(name=name) + _setup(manifest, list(metas)),
        f"{package}/__init__.py": _MODULE.format(
            name=name, version=manifest.version, arguments=arguments
        ),
        # `spacy info` and `spacy validate` look for it there.
        f"{package}/meta.json": srsly.json_dumps(metas[first], indent=2),
    }


def index_entry(metas: dict[str, Any]) -> str:
    summaries = {name: {key: meta[key] for key in _INDEXED} for name, meta in metas.items()}
    return srsly.json_dumps(summaries, indent=2) + "\n"


def _setup(manifest: Manifest, names: list[str]) -> str:
    """An alias has none of the pipelines' folders, and so no licence of theirs."""
    package, names = manifest.package or manifest.alias, names if manifest.package else []
    licence = {"license": manifest.license, "license_files": "LICENSE"}
    pipelines = {ENTRY_POINTS: _lines([f"{name} = {package}" for name in names])}
    sections = {
        "metadata": {
            "name": package,
            "version": manifest.version,
            "description": " ".join(manifest.description.split()),
            **(licence if names else {"license": "MIT"}),
        },
        "options": {"packages": package, "python_requires": ">=3.10", "zip_safe": "false"},
        "options.package_data": {package: _lines(["meta.json", *(f"{n}/**/*" for n in names)])},
        "options.entry_points": {
            "spacy_models": _lines([f"{package} = {package}"]),
            **(pipelines if names else {}),
        },
    }
    config, text = configparser.ConfigParser(), io.StringIO()
    for section, values in sections.items():
        config[section] = {key: value.replace("%", "%%") for key, value in values.items()}
    config.write(text)
    return text.getvalue().replace(" \n", "\n").expandtabs(4).rstrip() + "\n"


def _lines(items: list[str]) -> str:
    return "\n".join(["", *items])
