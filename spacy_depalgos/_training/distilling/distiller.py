"""Training on a teacher's shards, mixed with the treebank's, and then on the treebank's alone.

A tagger or a network takes its vocabulary from a bounded sample of the shards. If there are many,
one is in memory at a time.
"""

import gc
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count, islice
from pathlib import Path
from random import Random
from typing import Any

from spacy.language import Language
from spacy.tokens import DocBin
from spacy.training import Example
from spacy.util import minibatch, registry
from thinc.api import Config, Model

from ..._core.memory import long_lived
from ..._io.files import list_entries
from ..._io.progress import ProgressBar
from ..._linear.learner import HashedTable
from ..._network.layers.affix_embed import add_features, embeddings_in
from ..._network.layers.dense import clear_gradients
from ..._network.resizing import take_encoder
from ..loop.capabilities import is_network
from ..loop.checkpoints import Batches, run_training
from ..loop.learners import Learners
from ..loop.steps import Step, take_all_steps

SAMPLE_SHARDS = 25
# About 1.3 GB. Encoded sentences take a tenth of the room of Examples.
_KEPT_SHARDS, _KEPT_ENCODED_SHARDS = 32, 320
# Shards differ in what they are labelled with, so a network reads several at once.
_MIXED_SHARDS = 12
_SECTION = "distilling"
_EVALUATIONS = 8
_USUAL_WORDS, _SMALLEST_BATCH = 10_000_000, 50


@dataclass(frozen=True)
class Plan:
    """The [distilling] section of a config. `overrides` replace its other settings.

    With a `treebank_share` of None, each pass reads the treebank once, as it does a shard.
    """

    passes: int = 2
    treebank_share: float | None = 0.25
    finishing_epochs: int = 3
    overrides: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.passes < 1 or self.finishing_epochs < 0 or not 0 <= (self.treebank_share or 0) < 1:
            raise ValueError(
                "In [distilling], `passes` must be at least 1, `finishing_epochs` at least 0, and "
                "`treebank_share` from 0 to below 1."
            )


def take_plan(config: Config) -> Plan:
    """Remove the section, which is of no use in a saved pipeline."""
    try:
        return Plan(**config.pop(_SECTION, {}))
    except TypeError as error:
        raise ValueError(f"The [{_SECTION}] section of the config is wrong: {error}") from None


class Distiller:
    """`shards` has, for each of the config's paths to training data, a folder that stands in.
    `optimizer` is that block of the config with its variables, which initializing fills in.
    The `started` components are trained already."""

    def __init__(
        self,
        nlp: Language,
        plan: Plan,
        shards: Mapping[str, Path],
        optimizer: Mapping[str, Any],
        started: Collection[str] = (),
    ) -> None:
        self._started = started
        self._nlp, self._plan, self._folders, self._optimizer = nlp, plan, shards, optimizer
        self._names = [file.name for file in list_entries(next(iter(shards.values())))]
        self._kept: dict[str | None, list[Sized]] = {}
        self._random = Random(nlp.config.interpolate()["training"]["seed"])
        self._learners = Learners(nlp)
        self._students = self._learners.components

    @cached_property
    def _treebank(self) -> list[Sized]:
        return self._read(None)

    @cached_property
    def _labelled_words(self) -> int:
        folder = next(iter(self._folders.values()))
        shards = (DocBin().from_disk(folder / name) for name in self._names)
        return sum(len(tokens) for shard in shards for tokens in shard.tokens)

    @cached_property
    def _treebank_ratio(self) -> float:
        """The words of the treebank that go with each word of a shard."""
        if (share := self._plan.treebank_share) is None:
            return _count_words(self._treebank) / self._labelled_words
        return share / (1 - share)

    def train(
        self, output: Path, recipe: str, word_vectors: Path | None, encoder: Model | None = None
    ) -> None:
        """A network that is not started takes the `encoder` of another, if that is given."""
        by_epoch = "batch_by_epoch" in self._nlp.config["training"]["batcher"]["@batchers"]
        try:
            self._count_sample(encoder)
            batches = self._epochs() if by_epoch else self._steps()
            # A network is best when its rate has fallen to zero, whatever a small dev set says.
            run_training(self._nlp, output, recipe, batches, word_vectors, keeps_last=not by_epoch)
        finally:
            gc.unfreeze()  # The examples that were kept.

    def _count_sample(self, encoder: Model | None) -> None:
        """Start afresh the students that take their words and tags from the data. A linear parser
        counts nothing that the treebank does not show well enough."""
        counters = {
            name: pipe
            for name, pipe in self._students.items()
            if is_network(pipe) or "token.head" not in self._nlp.get_pipe_meta(name).assigns
        }
        names = self._names[:SAMPLE_SHARDS] if counters else ()
        with long_lived():
            sample = [example for name in (None, *names) for example in self._examples(name)]
        settings = registry.resolve(self._nlp.config.interpolate()["initialize"]["components"])
        for name, student in counters.items():
            if name not in self._started:
                student.initialize(lambda: sample, nlp=self._nlp, **settings.get(name, {}))
                if encoder is not None and is_network(student):
                    take_encoder(student.model, encoder)
            elif is_network(student):
                for embedding in embeddings_in(student.model):
                    add_features(embedding, [example.reference for example in sample])
                clear_gradients(student.model)
        sample.clear()

    def _examples(self, shard: str | None) -> Iterable[Example]:
        """Read a shard, or else the treebank, through the config's own reader."""
        config = self._nlp.config.copy()
        for name, folder in self._folders.items() if shard else ():
            config["paths"][name] = str(folder / str(shard))
        reader = registry.resolve({"reader": config.interpolate()["corpora"]["train"]})["reader"]
        return reader(self._nlp)

    def _read(self, shard: str | None) -> list[Sized]:
        if shard in self._kept:
            return list(self._kept[shard])
        prepared = self._learners.prepare(self._examples(shard))
        if len(self._names) > (_KEPT_ENCODED_SHARDS if self._learners.encodes else _KEPT_SHARDS):
            return list(prepared)
        with long_lived():
            self._kept[shard] = list(prepared)
        return list(self._kept[shard])

    def _mixtures(self, skip: int = 0) -> Iterator[tuple[int, list[Sized]]]:
        """For each pass, the shards with their share of the treebank, but for the first `skip`."""
        treebank = (example for _ in count() for example in self._shuffled(self._treebank))
        size = _count_words(self._treebank) / len(self._treebank)
        order = [
            (n, name) for n in range(self._plan.passes) for name in self._shuffled(self._names)
        ]
        for group in minibatch(order[skip:], _MIXED_SHARDS if self._learners.encodes else 1):
            examples = [example for _, name in group for example in self._read(name)]
            examples += islice(
                treebank, round(self._treebank_ratio * _count_words(examples) / size)
            )
            yield group[0][0], self._shuffled(examples)

    def _shuffled(self, items: list[Any]) -> list[Any]:
        return self._random.sample(items, len(items))

    def _epochs(self) -> Callable[[int], Batches]:
        """For linear models. Only the epochs on the treebank are scored."""
        training, total = self._nlp.config["training"], self._plan.passes * len(self._names)
        training.update(eval_frequency=1, max_steps=0)
        mixtures = ProgressBar(
            self._mixtures(), "Learning from the teacher", total, unit="shard", mininterval=5
        )
        drop = self._nlp.config.interpolate()["training"]["dropout"]
        steps = (
            Step(student.update, examples, drop)
            for _, examples in mixtures
            for student in self._students.values()
        )
        take_all_steps(steps, self._nlp.create_optimizer())
        finishing = self._plan.finishing_epochs
        for student in self._students.values() if finishing else ():
            for node in student.model.walk():
                if isinstance(node, HashedTable):
                    node.restart_average()
        # The loop needs one epoch, to score and save after.
        return lambda _: ((epoch, self._treebank) for epoch in range(max(finishing, 1)))

    def _steps(self) -> Callable[[int], Batches]:
        """For networks, whose learning rate falls over all the steps."""
        plan, mixed = self._plan, self._labelled_words * (1 + self._treebank_ratio)
        words = plan.passes * mixed + plan.finishing_epochs * _count_words(self._treebank)
        settings = self._nlp.config.interpolate()["training"]["batcher"]
        # Less text needs smaller batches, or there would be too few steps.
        scale = min(1.0, (words / _USUAL_WORDS) ** 0.5)
        settings["size"] = max(round(settings["size"] * scale), _SMALLEST_BATCH)
        interval = max(round(words / settings["size"] / _EVALUATIONS), 1)
        self._nlp.config["training"].update(
            eval_frequency=interval, max_steps=interval * _EVALUATIONS
        )
        self._nlp.config["training"]["optimizer"].update(self._optimizer)
        batcher = registry.resolve({"batcher": settings})["batcher"]
        finishing = ((plan.passes + n, self._shuffled(self._treebank)) for n in count())

        def batches_after(steps: int) -> Batches:
            mixtures = self._mixtures(round(steps * settings["size"] / mixed * len(self._names)))
            return ((n, batch) for n, some in chain(mixtures, finishing) for batch in batcher(some))

        return batches_after


def _count_words(examples: list[Sized]) -> int:
    return sum(map(len, examples))
