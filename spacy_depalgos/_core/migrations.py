"""Brings a saved component of an older format up to date.

An older model has none of what was added later, and the values here say so. It therefore behaves as
it did. Saved files name their classes, so a class that is renamed needs a step here.
"""

from typing import Any

import srsly

Saved = dict[str, Any]

# The keys that the state of each class has gained, by the ending of its name. Some came while a
# format was current, so they are filled in whatever the file's version.
_ADDED: dict[str, Saved] = {
    "Tagger": {"plain": False, "added": 0},
    "Senter": {"usage": None, "tightens_quotes": False},
    "Parser": {"rules": None, "stacked": False},
    "NeuralParser": {"splits_tags": False, "entity_calibration": []},
    "Lemmatizer": {"spelling": {}, "ambiguity": None, "endings": [], "letters": {}},
}
_ADDED_TO_TOKENIZER: Saved = {
    **dict.fromkeys(("patterns", "defaults", "norms", "clues")),
    "letters": {},
}


def upgrade(saved: Saved, version: int) -> Saved:
    name, state = saved["component"], saved.get("state")
    if name == "LearnedTokenizer":
        return _ADDED_TO_TOKENIZER | saved
    if state is None:
        return saved
    for ending, defaults in _ADDED.items():
        if name.endswith(ending):
            state = defaults | state
    if name == "Senter" and state["usage"] is not None:
        state["usage"].setdefault("habits", None)
    if name == "BiaffineParser" and version == 1:
        saved["model"] = _with_typography(saved["model"])
    return {**saved, "state": state}


def _with_typography(model: bytes) -> bytes:
    """Thinc keeps an attribute that the data lacks, so the embeddings must say that they read each
    character as it is."""
    layers = srsly.msgpack_loads(model)
    for attributes in layers["attrs"]:
        if "affix_length" in attributes:
            attributes["plain"] = srsly.msgpack_dumps(False)
    return srsly.msgpack_dumps(layers)
