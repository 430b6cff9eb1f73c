"""Adapting sentences, tags, lemmas and trees."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from spacy.language import Language
from spacy.training import Example
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed
from thinc.api import Optimizer

from ..._catalog.loading import load_pipeline
from ..._core.component import Component
from ..._core.rehearsal import own_example
from ..._docs.attributes import copy_attributes
from ..._docs.conventions import ENTITY_ATTRIBUTES
from ..._io.progress import ProgressBar
from ..._network.heads.word_layers import TAGGER
from ..._network.optimizers.shampoo import create_shampoo
from ..._network.optimizers.stepping import Excursion
from ..._parsers.base.parser import Parser
from ..._parsers.neural.parser import NeuralParser
from ..._parsers.neural.sharing import NetworkSharer
from ...treebank.sentence import EMPTY
from ..data.annotated import Annotated, as_docs, has_features
from ..data.corpus import make_example
from ..loop.capabilities import is_network, is_stacked, is_trainable
from ..loop.steps import Step, take_all_steps
from .errors import LEMMAS, SENTENCES, SUBTYPES, TAGS, TREES, sentence_errors, word_errors
from .rehearsal import rehearsal_docs, within
from .trials import Base, Tally, plan_trials

_LINEAR_EPOCHS, _NETWORK_EPOCHS = 10, 18
_MAX_WORDS = 1_000_000  # read in all the epochs together, if that leaves at least two
_LINEAR_DROPOUT, _NETWORK_DROPOUT = 0.2, 0.1
_LEARN_RATE, _TAG_HEAD_RATE = 0.001, 0.005
# A network spends most epochs on an excursion. In the rest, new outputs settle on where it ended.
_BOLD_SHARE, _BOLDNESS, _BOLD_DROPOUT = 0.9, 12, 0.25
_SETTLING_BOLDNESS = 0.1
_SENTENCES_PER_DOC = 5
_NEW_RELATIONS_SHARE = 0.02
_WORDS_PER_STEP = 250
_LINEAR_REHEARSAL, _NETWORK_REHEARSAL = 1.5, 1.0  # words in an epoch, for each of the new data

Weights = dict[str, bytes]  # by component


class _Change(NamedTuple):
    """Components that are kept or dropped together."""

    name: str
    components: tuple[str, ...]
    aims: tuple[str, ...]  # the kinds of error, of which one must fall
    tags_only: bool = False  # A network then learns in its head for tags, and keeps its trees.


def learners(nlp: Language) -> dict[str, Any]:
    """Also those that are disabled: the members of an ensemble, and a parser's scorer."""
    return {
        name: pipe
        for name, pipe in nlp.components
        if isinstance(pipe, Component)
        and is_trainable(pipe)
        and not isinstance(pipe, NetworkSharer)
        and not is_stacked(pipe)
    }


def teaches_syntax(item: Annotated) -> bool:
    return item.has_heads or item.has_tags


def adapt_syntax(
    nlp: Language, items: Sequence[Annotated], dev: Sequence[Annotated], base: Base
) -> list[str]:
    """Make the changes that help, and return their names."""
    items, dev = (list(filter(teaches_syntax, some)) for some in (items, dev))
    if not items:
        return []
    changes, original = _possible_changes(nlp, items), _weights(nlp)
    tallies: dict[_Change, dict[str, Tally]] = {change: defaultdict(Tally) for change in changes}
    on_all_data = _trainer(base, items)
    for train, held_out in plan_trials(items, dev):
        print(f"A trial with {len(held_out):,} sentences held out.", flush=True)
        trained = on_all_data if train is items else _trainer(base, train)
        gold = [item.sentence for item in held_out]
        before = sentence_errors(nlp, gold) | word_errors(nlp, gold)
        for change in changes:
            _take(nlp, change, trained(change.tags_only))
            find_errors = sentence_errors if SENTENCES in change.aims else word_errors
            for kind, after in find_errors(nlp, gold).items():
                tallies[change][kind].add(before[kind], after)
            _take(nlp, change, original)
    kept = _choose(tallies, _has_new_relations(nlp, items))
    for change, tally in tallies.items():
        if change in kept or not any(_are_rivals(change, other) for other in kept):
            verdict = "kept" if change in kept else "not kept"
            print(f"New {change.name}: {tally[change.aims[0]]}; {verdict}.")
    for change in kept:
        _take(nlp, change, on_all_data(change.tags_only))
    return [change.name for change in kept]


def _possible_changes(nlp: Language, items: Sequence[Annotated]) -> list[_Change]:
    def setting(attribute: str) -> tuple[str, ...]:
        return tuple(n for n in learners(nlp) if attribute in nlp.get_pipe_meta(n).assigns)

    parsers = setting("token.head")
    taggers = tuple(name for name in setting("token.tag") if name not in parsers)
    splitters = tuple(name for name in setting("token.is_sent_start") if name not in parsers)
    changes = [_Change("sentences", splitters, (SENTENCES,))]
    if any(word.lemma != EMPTY for item in items for word in item.sentence.words):
        changes.append(_Change("lemmas", setting("token.lemma"), (LEMMAS,)))
    has_tags = any(item.has_tags for item in items)
    if any(item.has_heads for item in items):
        if taggers and has_tags:
            changes.append(_Change("tags and trees", taggers + parsers, (TREES, SUBTYPES)))
        name = "tags and trees" if set(parsers) & set(setting("token.tag")) else "trees"
        changes.append(_Change(name, parsers, (TREES, SUBTYPES)))
    if has_tags:
        changes.append(_Change("tags", setting("token.tag"), (TAGS,), tags_only=True))
    return [change for change in changes if change.components]


def _has_new_relations(nlp: Language, items: Sequence[Annotated]) -> bool:
    """Whether the data makes real use of relations that the parser cannot give. Subtypes aside."""
    parsers = (pipe for pipe in learners(nlp).values() if isinstance(pipe, Parser))
    known = {label.partition(":")[0] for parser in parsers for label in parser.labels}
    words = (word for item in items if item.has_heads for word in item.sentence.words)
    is_new = [w.deprel.partition(":")[0] not in known for w in words if w.head not in ("0", EMPTY)]
    return sum(is_new) > _NEW_RELATIONS_SHARE * len(is_new)


def _choose(tallies: dict[_Change, dict[str, Tally]], has_new_relations: bool) -> list[_Change]:
    """Those that meet an aim and cost no arcs. Of rivals, the best for the trees."""

    def meets(aim: str, tally: Tally) -> bool:
        # That the base does worse on relations that it lacks needs no test against chance.
        return tally.is_better or (has_new_relations and aim == TREES and tally.gain > 0)

    helpful = [
        change
        for change, tally in tallies.items()
        if any(meets(aim, tally[aim]) for aim in change.aims) and tally[TREES].gain >= 0
    ]
    kept: list[_Change] = []
    for change in sorted(helpful, key=lambda change: -tallies[change][SUBTYPES].gain):
        if not any(_are_rivals(change, other) for other in kept):
            kept.append(change)
    return kept


def _are_rivals(*changes: _Change) -> bool:
    """A tagger and a parser that were judged apart may not suit each other."""
    return all({SENTENCES, LEMMAS}.isdisjoint(change.aims) for change in changes)


def _weights(nlp: Language) -> Weights:
    return {name: pipe.to_bytes() for name, pipe in learners(nlp).items()}


def _take(nlp: Language, change: _Change, weights: Weights) -> None:
    for name in change.components:
        learners(nlp)[name].from_bytes(weights[name])


def _trainer(base: Base, items: Sequence[Annotated]) -> Callable[[bool], Weights]:
    """Trains a copy of the base when its weights are first wanted."""

    @cache
    def trained(tags_only: bool) -> Weights:
        nlp = load_pipeline(base.name)
        fix_random_seed(base.seed)
        steps, rate = (_tag_steps, _TAG_HEAD_RATE) if tags_only else (_steps, _LEARN_RATE)
        lessons = _lessons(nlp, items)
        take_all_steps(steps(nlp, lessons, base.raw), create_shampoo(rate, weight_decay=0))
        return _weights(nlp)

    return trained


def _lessons(nlp: Language, items: Sequence[Annotated]) -> list[Example]:
    """With the pipeline's own entities, so that those stay as they are."""
    plain = [Annotated(item.sentence) for item in items]
    docs = list(as_docs(plain, nlp.vocab, morphology=has_features(items), size=_SENTENCES_PER_DOC))
    if any("doc.ents" in nlp.get_pipe_meta(name).assigns for name in nlp.pipe_names):
        for doc, guess in zip(docs, nlp.pipe(make_example(doc).predicted for doc in docs)):
            if len(guess) == len(doc):
                copy_attributes(guess, doc, ENTITY_ATTRIBUTES)
    return list(map(make_example, docs))


def _epoch(lessons: list[Example], known: list[Example], words: float) -> list[Example]:
    """Each is new, since a parser has its input tagged by the tagger as that now is."""
    mixed = [*lessons, *within(random.sample(known, len(known)), words)]
    return [
        Example(one.predicted.copy(), one.reference) for one in random.sample(mixed, len(mixed))
    ]


def _steps(nlp: Language, lessons: list[Example], raw: Path | None) -> Iterator[Step]:
    has_trees = any(lesson.reference.has_annotation("DEP") for lesson in lessons)
    pipes = [pipe for pipe in learners(nlp).values() if has_trees or not is_network(pipe)]
    size, has_network = sum(map(len, lessons)), any(map(is_network, pipes))
    epochs = min(_NETWORK_EPOCHS if has_network else _LINEAR_EPOCHS, max(_MAX_WORDS // size, 2))
    rehearsed = size * (_NETWORK_REHEARSAL if has_network else _LINEAR_REHEARSAL)
    # Only a network gains from variants of the text.
    known = list(map(own_example, rehearsal_docs(nlp, raw, epochs * rehearsed * has_network)))
    bold_epochs = int(_BOLD_SHARE * epochs)
    excursions = [
        Excursion(pipe.model, pipe.network.fresh_layers) for pipe in pipes if is_network(pipe)
    ]
    for epoch in ProgressBar(range(epochs), desc="Adapting", unit="epoch", disable=None):
        for excursion in excursions:
            if epoch < bold_epochs:
                excursion.set_boldness(_BOLDNESS * min(1, 2 - 2 * epoch / bold_epochs))
            elif epoch == bold_epochs:
                excursion.come_back()
                excursion.set_boldness(_SETTLING_BOLDNESS)
        examples = _epoch(lessons, known, rehearsed)
        for pipe in pipes:
            if is_network(pipe):
                drop = _BOLD_DROPOUT if epoch < bold_epochs else _NETWORK_DROPOUT
                for batch in minibatch_by_words(examples, _WORDS_PER_STEP):
                    yield Step(pipe.update, batch, drop)
            elif epoch >= epochs - _LINEAR_EPOCHS:
                yield Step(pipe.update, examples, _LINEAR_DROPOUT)
    for excursion in excursions:
        excursion.end()


def _tag_steps(nlp: Language, lessons: list[Example], raw: Path | None) -> Iterator[Step]:
    size = sum(map(len, lessons))
    known = list(map(own_example, rehearsal_docs(nlp, raw, 0)))
    taggers = [p for n, p in learners(nlp).items() if "token.tag" in nlp.get_pipe_meta(n).assigns]
    for epoch in range(min(_NETWORK_EPOCHS, max(_MAX_WORDS // size, 2))):
        examples = _epoch(lessons, known, size)
        for pipe in taggers:
            if isinstance(pipe, NeuralParser):
                for batch in minibatch_by_words(examples, _WORDS_PER_STEP):
                    yield Step(partial(_update_tag_head, pipe), batch, 0.0)
            elif epoch < _LINEAR_EPOCHS:
                yield Step(pipe.update, examples, _LINEAR_DROPOUT)


def _update_tag_head(
    parser: NeuralParser, batch: list[Example], *, drop: float, sgd: Optimizer, losses: dict
) -> None:
    losses[parser.name] += parser.learn_head(TAGGER, batch, drop)
    parser.step_head(TAGGER, sgd)
