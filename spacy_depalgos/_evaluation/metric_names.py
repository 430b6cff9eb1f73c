"""What the scores of an Evaluation are called in tables, and how they are written."""

import json
from collections.abc import Mapping
from pathlib import Path

from .._io.outputs import open_output

METRIC_NAMES = {
    "uas": "UAS",
    "las": "LAS",
    "uas_no_punct": "UAS without punctuation",
    "las_no_punct": "LAS without punctuation",
    "whole_sentence": "Whole sentence",
    "whole_sentence_no_punct": "Whole sentence without punct.",
    "whole_sentence_labelled": "Whole sentence with labels",
    "root": "Root",
    "crossing": "Crossing arcs",
    "tokens": "Tokens",
    "sentences": "Sentences",
    "words": "Words",
    "upos": "UPOS",
    "xpos": "XPOS",
    "ufeats": "UFeats",
    "alltags": "AllTags",
    "lemmas": "Lemmas",
    "clas": "CLAS",
    "mlas": "MLAS",
    "blex": "BLEX",
    "entities": "Entities",
}


def format_score(score: float | None) -> str:
    return "n/a" if score is None else f"{score:.2f}"


def write_scores(scores: Mapping[str, float | None], path: Path) -> None:
    rounded = {key: score and round(score, 2) for key, score in scores.items()}
    with open_output(path) as file:
        file.write(json.dumps(rounded, indent=2).encode() + b"\n")
