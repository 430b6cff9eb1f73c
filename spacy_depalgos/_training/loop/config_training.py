"""Trains one config into a whole pipeline: with its tokenizer and its lemmatizer."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import DocBin
from spacy.training.initialize import init_nlp
from spacy.util import load_config, load_meta, set_dot_to_object
from thinc.api import Config

from ..._io.files import list_entries
from ..._network.widening import widen
from ...treebank.docs import read_docs
from ..data.corpus import make_example
from ..data.entities import add_entity_reader, can_learn_entities, holds_entities
from ..distilling.distiller import SAMPLE_SHARDS, Distiller, take_plan
from ..recipe.project import Project
from .checkpoints import run_training

LEMMATIZER = "depalgos_lemmatizer"
_STAND_IN = {"@tokenizers": "spacy.Tokenizer.v1"}
_NETWORK = "parser"
_LSTM_WIDTH = f"components.{_NETWORK}.model.lstm_width"
_EVALUATIONS = 8
# A config that counts steps was written for a treebank of this size.
USUAL_WORDS = 200_000


class Ingredients(NamedTuple):
    paths: Mapping[str, Path | str]  # for the config's [paths]
    tokenizer: Path
    lemmatizer: Path | None = None
    shards: Mapping[str, Path] | None = None  # a teacher's, for some of the paths
    frozen: Mapping[str, Path] | None = None  # components to take as they are from other pipelines
    word_vectors: Path | None = None  # a teacher's
    left_out: tuple[str, ...] = ()  # components of the config
    distilling: Mapping[str, Any] | None = None  # changes to that section of the config
    start: Path | None = None  # a pipeline whose trained components go on learning
    overrides: Mapping[str, Any] | None = None  # other settings, by their dotted names

    @property
    def files(self) -> list[Path]:
        more = [*(self.shards or {}).values(), *(self.frozen or {}).values(), self.start]
        paths = [*self.paths.values(), self.tokenizer, self.lemmatizer, self.word_vectors, *more]
        return [path for path in paths if isinstance(path, Path)]


def train_config(
    project: Project, name: str, given: Ingredients, output: Path, recipe: str
) -> None:
    config = load_config(project.config(name))
    config = config.merge({"distilling": dict(given.distilling or {})})
    plan = take_plan(config)
    if not project.has_treebank:  # What stands in for one is no better than the shards.
        plan = replace(plan, treebank_share=None, finishing_epochs=0)
    for component in given.left_out:
        _leave_out(config, component)
    config["paths"].update({key: str(path) for key, path in given.paths.items()})
    config["nlp"]["lang"] = load_meta(given.tokenizer / "meta.json")["lang"]
    config.setdefault("system", {})["seed"] = project.seed
    for component, source in (given.frozen or {}).items():
        config["components"][component] = {"source": str(source)}
        config["training"].setdefault("frozen_components", []).append(component)
    overrides = {**(plan.overrides if given.shards else {}), **(given.overrides or {})}
    for key, value in overrides.items():
        set_dot_to_object(config, key, value)
    started = _start_from(config, given.start) if given.start else []
    if "gold" in config["paths"] and not given.shards:
        _scale_steps(config, project.corpus("train"))
    # Training reads gold words, and the language's own tokenizer may need a missing package.
    has_own_tokenizer = config["nlp"].setdefault("tokenizer", dict(_STAND_IN)) != _STAND_IN
    optimizer = deepcopy(config["training"].get("optimizer", {}))
    nlp = init_nlp(config)
    for component in started:
        # It learns at the full rate, since the treebank keeps it from forgetting.
        nlp.get_pipe(component)._adapting = False  # type: ignore[attr-defined]
    if _LSTM_WIDTH in overrides and _NETWORK in started:
        _widen(nlp, overrides[_LSTM_WIDTH])
    if not has_own_tokenizer:
        _take_tokenizer(nlp, given.tokenizer)
    _learn_entities(nlp, project.corpus("train"), given)
    if given.lemmatizer and not any(
        "token.lemma" in nlp.get_pipe_meta(n).assigns for n in nlp.pipe_names
    ):
        nlp.add_pipe(LEMMATIZER, source=spacy.load(given.lemmatizer, vocab=nlp.vocab))
        nlp.config["training"]["frozen_components"].append(LEMMATIZER)
        nlp.config["training"]["score_weights"]["lemma_acc"] = 0.0
    if given.shards:
        distiller = Distiller(nlp, plan, given.shards, optimizer, started)
        distiller.train(output, recipe, given.word_vectors)
    else:
        run_training(nlp, output, recipe, None, given.word_vectors, keeps_last=bool(started))


def _start_from(config: Config, start: Path) -> list[str]:
    """Source the components that are to be trained, and return their names."""
    frozen = config["training"].get("frozen_components", [])
    names = [name for name in config["nlp"]["pipeline"] if name not in frozen]
    require_components(start, config, names)
    config["components"].update({name: {"source": str(start)} for name in names})
    return names


def _widen(nlp: Language, width: int) -> None:
    parser: Any = nlp.get_pipe(_NETWORK)
    widen(parser.model, width)
    parser.network.changed()
    nlp.get_pipe_config(_NETWORK)["model"]["lstm_width"] = width


def require_components(start: Path, config: Config, names: Iterable[str]) -> None:
    """The pipeline must have these components of the config, from any factory that it names."""
    theirs = load_config(start / "config.cfg")["components"]
    for name in names:
        factory = config["components"][name].get("factory")
        if name not in theirs or factory not in (None, theirs[name].get("factory")):
            kind = factory or "component"
            raise ValueError(f"Cannot `start` from {start}: it has no {kind} named '{name}'.")


def _learn_entities(nlp: Language, corpus: Path, given: Ingredients) -> None:
    """If the data has some, and the pipeline a network that can."""
    folders = (given.shards or {}).values()
    shards = [file for folder in folders for file in list_entries(folder)[:SAMPLE_SHARDS]]
    if can_learn_entities(nlp.config) and holds_entities([corpus, *shards]):
        reader = add_entity_reader(nlp)
        if reader is not None and not shards:  # The Distiller initializes its students.
            examples = [make_example(doc) for doc in read_docs(corpus, nlp.vocab)]
            reader.initialize(examples.copy, nlp=nlp)


def _leave_out(config: Config, component: str) -> None:
    if component in config["nlp"]["pipeline"]:
        config["nlp"]["pipeline"].remove(component)
        del config["components"][component]
        config["initialize"].get("components", {}).pop(component, None)


def _take_tokenizer(nlp: Language, path: Path) -> None:
    chosen: Any = spacy.load(path, vocab=nlp.vocab)
    nlp.tokenizer = chosen.tokenizer
    nlp.config["nlp"]["tokenizer"] = chosen.config["nlp"]["tokenizer"]


def _scale_steps(config: Config, corpus: Path) -> None:
    """Keep the number of epochs for a smaller treebank: its batches and its steps both shrink as
    the square root of its size."""
    words = sum(map(len, DocBin().from_disk(corpus).tokens))
    scale, training = min(1.0, (words / USUAL_WORDS) ** 0.5), config["training"]
    interval = max(round(training["max_steps"] * scale / _EVALUATIONS), 5)
    training.update(max_steps=interval * _EVALUATIONS, eval_frequency=interval)
    training["batcher"]["size"] = max(round(training["batcher"]["size"] * scale), 50)
