"""Trains one config into a whole pipeline: with its tokenizer and its lemmatizer."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import DocBin
from spacy.training.initialize import init_nlp
from spacy.util import load_config, load_meta, set_dot_to_object
from thinc.api import Config

from ..._io.files import list_entries
from ..._io.outputs import atomic_folder
from ..._network.layers.affix_embed import embeddings_in
from ..._network.resizing import resize_cells
from ..._text.letters import Letters, read_letters
from ...treebank.docs import read_docs
from ..data.corpus import make_example
from ..data.entities import add_entity_reader, can_learn_entities, holds_entities
from ..distilling.distiller import SAMPLE_SHARDS, Distiller, take_plan
from ..recipe.stages import Stage
from .calibrating import calibrate_folder
from .capabilities import is_network
from .checkpoints import run_training

LEMMATIZER = "depalgos_lemmatizer"
_STAND_IN = {"@tokenizers": "spacy.Tokenizer.v1"}
_NETWORK = "parser"
_LSTM_WIDTH = f"components.{_NETWORK}.model.lstm_width"
_EVALUATIONS = 8
# A config that counts steps was written for a treebank of this size.
USUAL_WORDS = 200_000


@dataclass(frozen=True, kw_only=True)
class TrainConfig(Stage):
    """`output` is the folder model-best, and the checkpoint model-last lies beside it."""

    config: Path
    paths: Mapping[str, Path | str]  # for the config's [paths]
    treebank: Path  # the training corpus
    is_gold: bool = True  # or is that a teacher's too?
    seed: int = 0
    tokenizer: Path
    lemmatizer: Path | None = None  # a pipeline that may have one
    shards: Mapping[str, Path] = field(default_factory=dict)  # a teacher's, for some of the paths
    frozen: Mapping[str, Path] = field(default_factory=dict)  # components of other pipelines
    word_vectors: Path | None = None  # a teacher's
    left_out: tuple[str, ...] = ()  # components of the config
    distilling: Mapping[str, Any] = field(default_factory=dict)  # changes to that section
    start: Path | None = None  # a pipeline whose trained components go on learning
    encoder: Path | None = None  # a pipeline whose network's encoder a new network takes
    letters: Path | str = ""  # that a network or a lemmatizer reads as others
    overrides: Mapping[str, Any] = field(default_factory=dict)  # settings, by their dotted names
    calibration: Path | None = None  # a corpus to fit its parsers' confidence to

    def run(self) -> None:
        # Little labelled text leaves none for shards.
        shards = {key: folder for key, folder in self.shards.items() if list_entries(folder)}
        config = load_config(self.config).merge({"distilling": dict(self.distilling)})
        plan = take_plan(config)
        if not self.is_gold:  # What stands in for a treebank is no better than the shards.
            plan = replace(plan, treebank_share=None, finishing_epochs=0)
        overrides = {**(plan.overrides if shards else {}), **self.overrides}
        self._fill(config, overrides)
        started = _start_from(config, self.start) if self.start else []
        if "gold" in config["paths"] and not shards:
            _scale_steps(config, self.treebank)
        optimizer = deepcopy(config["training"].get("optimizer", {}))
        nlp = self._initialize(config, started, overrides.get(_LSTM_WIDTH))
        started += _learn_entities(nlp, self.treebank, shards.values())
        self._add_lemmatizer(nlp)
        folder, vectors = self.output.parent, self.word_vectors
        if shards:
            source: Any = self.encoder and spacy.load(self.encoder).get_pipe(_NETWORK)
            distiller = Distiller(nlp, plan, shards, optimizer, started)
            distiller.train(folder, self.digest, vectors, source and source.model)
        else:
            run_training(nlp, folder, self.digest, None, vectors, keeps_last=bool(started))
        if self.calibration:
            # A teacher's mistakes would hide what the treebank's trees never do.
            treebank = self.treebank if (shards or self.start) and self.is_gold else None
            calibrate_folder(self.output, self.calibration, treebank=treebank)

    def _fill(self, config: Config, overrides: Mapping[str, Any]) -> None:
        for component in self.left_out:
            _leave_out(config, component)
        config["paths"].update({key: str(path) for key, path in self.paths.items()})
        config["nlp"]["lang"] = load_meta(self.tokenizer / "meta.json")["lang"]
        config.setdefault("system", {})["seed"] = self.seed
        for component, source in self.frozen.items():
            config["components"][component] = {"source": str(source)}
            config["training"].setdefault("frozen_components", []).append(component)
        if self.letters and LEMMATIZER in config["initialize"].get("components", {}):
            config["initialize"]["components"][LEMMATIZER]["letters"] = str(self.letters)
        for key, value in overrides.items():
            set_dot_to_object(config, key, value)

    def _initialize(self, config: Config, started: list[str], width: int | None) -> Language:
        # Training reads gold words, and the language's own tokenizer may need a missing package.
        has_own_tokenizer = config["nlp"].setdefault("tokenizer", dict(_STAND_IN)) != _STAND_IN
        nlp = init_nlp(config)
        for component in started:
            # It learns at the full rate, since the treebank keeps it from forgetting.
            nlp.get_pipe(component)._adapting = False  # type: ignore[attr-defined]
        if width and _NETWORK in started:
            _resize(nlp, width)
        if self.letters and _NETWORK in nlp.pipe_names:
            _set_letters(nlp.get_pipe(_NETWORK), read_letters(self.letters))
        if not has_own_tokenizer:
            _take_tokenizer(nlp, self.tokenizer)
        return nlp

    def _add_lemmatizer(self, nlp: Language) -> None:
        has_own = any("token.lemma" in nlp.get_pipe_meta(n).assigns for n in nlp.pipe_names)
        if self.lemmatizer is None or has_own:
            return
        if LEMMATIZER in load_config(self.lemmatizer / "config.cfg")["components"]:
            nlp.add_pipe(LEMMATIZER, source=spacy.load(self.lemmatizer, vocab=nlp.vocab))
            nlp.config["training"]["frozen_components"].append(LEMMATIZER)
            nlp.config["training"]["score_weights"]["lemma_acc"] = 0.0


class TrainLemmatizer(TrainConfig):
    """If the data has no lemmas, the pipeline is left empty."""

    def run(self) -> None:
        nlp = spacy.blank("xx")
        if any(doc.has_annotation("LEMMA") for doc in read_docs(self.treebank, nlp.vocab)):
            return super().run()
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)


def _start_from(config: Config, start: Path) -> list[str]:
    """Source the components that are to be trained, and return their names."""
    frozen = config["training"].get("frozen_components", [])
    names = [name for name in config["nlp"]["pipeline"] if name not in frozen]
    require_components(start, config, names)
    config["components"].update({name: {"source": str(start)} for name in names})
    return names


def _resize(nlp: Language, width: int) -> None:
    parser: Any = nlp.get_pipe(_NETWORK)
    resize_cells(parser.model, width)
    parser.network.changed()
    nlp.get_pipe_config(_NETWORK)["model"]["lstm_width"] = width


def _set_letters(parser: Any, letters: Letters) -> None:
    for embedding in embeddings_in(parser.model) if is_network(parser) else ():
        embedding.attrs["letters"] = letters
        parser.network.changed()


def require_components(start: Path, config: Config, names: Iterable[str]) -> None:
    """The pipeline must have these components of the config, from any factory that it names."""
    theirs = load_config(start / "config.cfg")["components"]
    for name in names:
        factory = config["components"][name].get("factory")
        if name not in theirs or factory not in (None, theirs[name].get("factory")):
            kind = factory or "component"
            raise ValueError(f"Cannot `start` from {start}: it has no {kind} named '{name}'.")


def _learn_entities(nlp: Language, corpus: Path, folders: Iterable[Path]) -> list[str]:
    """If the data has some, and the pipeline a network that can. Return the name of the component
    that finds them, if the network knows entities already."""
    shards = [file for folder in folders for file in list_entries(folder)[:SAMPLE_SHARDS]]
    if can_learn_entities(nlp.config) and holds_entities([corpus, *shards]):
        reader = add_entity_reader(nlp)
        if reader is not None and reader.labels:
            return [reader.name]
        if reader is not None and not shards:  # The Distiller initializes its students.
            examples = [make_example(doc) for doc in read_docs(corpus, nlp.vocab)]
            reader.initialize(examples.copy, nlp=nlp)
    return []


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
