"""Trains one config into a whole pipeline: with its tokenizer and its lemmatizer."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import DocBin
from spacy.training.initialize import init_nlp
from spacy.util import load_config, set_dot_to_object
from thinc.api import Config

from .distilling import Distiller, take_plan
from .loop import run_training
from .project import Project

LEMMATIZER = "depalgos_lemmatizer"
_STAND_IN = {"@tokenizers": "spacy.Tokenizer.v1"}
_EVALUATIONS = 8
# A config that counts steps was written for a treebank of this size.
_USUAL_WORDS = 200_000


class Ingredients(NamedTuple):
    paths: Mapping[str, Path | str]  # for the config's [paths]
    tokenizer: Path
    lemmatizer: Path | None = None
    shards: Mapping[str, Path] | None = None  # a teacher's, for some of the paths
    frozen: Mapping[str, Path] | None = None  # components to take as they are from other pipelines
    word_vectors: Path | None = None  # a teacher's

    @property
    def files(self) -> list[Path]:
        more = [*(self.shards or {}).values(), *(self.frozen or {}).values()]
        paths = [*self.paths.values(), self.tokenizer, self.lemmatizer, self.word_vectors, *more]
        return [path for path in paths if isinstance(path, Path)]


def train_config(
    project: Project, name: str, given: Ingredients, output: Path, recipe: str
) -> None:
    config = load_config(project.config(name))
    plan = take_plan(config)
    config["paths"].update({key: str(path) for key, path in given.paths.items()})
    config["nlp"]["lang"] = project.lang
    config.setdefault("system", {})["seed"] = project.seed
    for component, source in (given.frozen or {}).items():
        config["components"][component] = {"source": str(source)}
        config["training"].setdefault("frozen_components", []).append(component)
    for key, value in plan.overrides.items() if given.shards else ():
        set_dot_to_object(config, key, value)
    if "gold" in config["paths"] and not given.shards:
        _scale_steps(config, project.corpus("train"))
    # Training reads gold words, and the language's own tokenizer may need a missing package.
    has_own_tokenizer = config["nlp"].setdefault("tokenizer", dict(_STAND_IN)) != _STAND_IN
    optimizer = deepcopy(config["training"].get("optimizer", {}))
    nlp = init_nlp(config)
    if not has_own_tokenizer:
        _take_tokenizer(nlp, given.tokenizer)
    if given.lemmatizer and not any(
        "token.lemma" in nlp.get_pipe_meta(n).assigns for n in nlp.pipe_names
    ):
        nlp.add_pipe(LEMMATIZER, source=spacy.load(given.lemmatizer, vocab=nlp.vocab))
        nlp.config["training"]["frozen_components"].append(LEMMATIZER)
        nlp.config["training"]["score_weights"]["lemma_acc"] = 0.0
    if given.shards:
        Distiller(nlp, plan, given.shards, optimizer).train(output, recipe, given.word_vectors)
    else:
        run_training(nlp, output, recipe)


def _take_tokenizer(nlp: Language, path: Path) -> None:
    chosen: Any = spacy.load(path, vocab=nlp.vocab)
    nlp.tokenizer = chosen.tokenizer
    nlp.config["nlp"]["tokenizer"] = chosen.config["nlp"]["tokenizer"]


def _scale_steps(config: Config, corpus: Path) -> None:
    """Keep the number of epochs for a smaller treebank: its batches and its steps both shrink as
    the square root of its size."""
    words = sum(map(len, DocBin().from_disk(corpus).tokens))
    scale, training = min(1.0, (words / _USUAL_WORDS) ** 0.5), config["training"]
    interval = max(round(training["max_steps"] * scale / _EVALUATIONS), 5)
    training.update(max_steps=interval * _EVALUATIONS, eval_frequency=interval)
    training["batcher"]["size"] = max(round(training["batcher"]["size"] * scale), 50)
