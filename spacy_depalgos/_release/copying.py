"""Copies of trained components and pipelines, without what training left around them."""

from typing import Any

import spacy
from spacy.language import Language
from spacy.lookups import load_lookups

from .._training.distilling.teacher_alone import teacher_tokenizer
from .manifest import Manifest

SCORE_KEYS = ("performance", "performance_data")


def copy_component(source: Language, name: str, nlp: Language, **settings: object) -> Any:
    """Through bytes, so that no training path or treebank word reaches the config or vocabulary."""
    config = {**source.get_pipe_config(name), **settings}
    original: Any = source.get_pipe(name)
    copy: Any = nlp.add_pipe(config.pop("factory"), name, config=config)
    return copy.from_bytes(original.to_bytes(exclude=["vocab"]))


def clean_copy(trained: Language, manifest: Manifest) -> Language:
    if manifest.tokenizer:
        settings = {"tokenizer": {"@tokenizers": manifest.tokenizer}}
        nlp = spacy.blank(str(trained.lang), config={"nlp": settings})
    else:
        nlp = teacher_tokenizer(trained)
    nlp.config["nlp"]["vectors"] = trained.config["nlp"]["vectors"]
    nlp.vocab.vectors = type(trained.vocab.vectors)(strings=nlp.vocab.strings)
    if manifest.metrics:  # The treebank cannot give the other scores.
        nlp.meta.update({key: trained.meta[key] for key in SCORE_KEYS if key in trained.meta})
    # Chinese has settings there for a tokenizer of spaCy's.
    nlp.config["initialize"]["tokenizer"] = {}
    if manifest.lookups:
        nlp.vocab.lookups = load_lookups(str(nlp.lang), manifest.lookups)
    nlp.batch_size = nlp.config["nlp"]["batch_size"] = manifest.batch_size
    for name in trained.component_names:
        copy_component(trained, name, nlp)
    for name in trained.disabled:
        nlp.disable_pipe(name)
    return nlp
