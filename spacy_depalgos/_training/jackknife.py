"""Tags for training data that are as fallible as a tagger's tags on new text."""

import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from .._core.conventions import ATTRIBUTES
from .._core.layout import copy_attributes
from .._core.threads import count_cores
from .corpus import make_example

# Each thread holds a tagger in training.
_MAX_THREADS = 4


def jackknife(
    docs: Sequence[Doc],
    nlp: Language,
    tagger_config: dict[str, Any],
    *,
    folds: int,
    epochs: int,
    dropout: float,
    seed: int,
) -> None:
    """Retag each fold of `docs` in place, by a tagger that was trained on the other folds.

    A fold is a run of neighbouring Docs, so that its topics and rare words are new to its tagger.
    Lemmas are removed, because the tagger will not supply them either.
    """
    examples = [make_example(doc) for doc in docs]
    bounds = np.linspace(0, len(docs), min(folds, len(docs)) + 1).astype(int).tolist()
    if len(docs) == 1:
        warnings.warn("One Doc is too few to hold any out, so its tags are too good.", stacklevel=2)
    taggers: list[Any] = [
        nlp.create_pipe("depalgos_tagger", config=tagger_config) for _ in bounds[1:]
    ]

    def tag_fold(fold: int) -> None:
        start, end = bounds[fold : fold + 2]
        tagger, taggers[fold] = taggers[fold], None
        tagger._fit(examples[:start] + examples[end:] or examples, epochs, dropout, seed + fold)
        held_out = [example.predicted for example in examples[start:end]]
        tagger.set_annotations(held_out, tagger.predict(held_out))

    with ThreadPoolExecutor(min(count_cores(), _MAX_THREADS)) as pool:
        list(pool.map(tag_fold, range(len(taggers))))
    for doc, example in zip(docs, examples):
        copy_attributes(example.predicted, doc, ATTRIBUTES)
