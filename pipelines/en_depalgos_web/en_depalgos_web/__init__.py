"""A package of spacy-depalgos, written from manifests/en_web.yml."""

from importlib.util import find_spec
from pathlib import Path

__version__ = "2.1.0"


def load(**overrides):
    if find_spec("spacy_depalgos") is None:
        raise ImportError("This needs spacy-depalgos: run `pip install .` in its checkout.")
    from spacy.util import load_model_from_path

    return load_model_from_path(
        Path(find_spec("spacy_depalgos").origin).parent / "bundled/en_web", **overrides
    )
