"""Any text as a cell of CoNLL-U."""

from .._docs.typography import composed
from .sentence import EMPTY

# CoNLL-U must not hold the replacement character, which a decoder leaves where it failed.
UNDECODED, UNDECODED_MARK = "\ufffd", "\u25a1"


def form_cell(text: str) -> str:
    if text.isprintable() and " " not in text and UNDECODED not in text:
        return composed(text)
    words = text.replace("\0", " ").replace(UNDECODED, UNDECODED_MARK).split()
    return composed(" ".join(words))


def lemma_cell(text: str) -> str:
    return form_cell(text) or EMPTY


def label_cell(text: str) -> str:
    return "_".join(text.split()) or EMPTY


def upos_cell(tag: str) -> str:
    return "X" if tag in ("SPACE", "EOL") else tag or EMPTY


def feats_cell(morph: str) -> str:
    # spaCy sorts with regard to case, and CoNLL-U without: Number comes before NumType.
    features = []
    for feature in label_cell(morph).split("|"):
        name, equals, values = feature.partition("=")
        features.append(name + equals + ",".join(sorted(values.split(","), key=str.lower)))
    return "|".join(sorted(features, key=str.lower))
