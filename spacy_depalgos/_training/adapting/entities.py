"""Adapting entities. Tags and trees stay as they are, and so do the scores of all other types."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.training import Example
from spacy.training.batchers import minibatch_by_words
from spacy.util import fix_random_seed

from ..._core.component import Component
from ..._core.rehearsal import own_example
from ..._docs.attributes import write_attributes
from ..._docs.conventions import ENTITY_ATTRIBUTES
from ..._network.optimizers.shampoo import create_shampoo
from ..._parsers.neural.entity_units import EncodedBatch, EntityUnits
from ..._parsers.neural.readers import EntityReader
from ..data.annotated import Annotated, as_docs
from ..data.corpus import make_example
from ..data.entities import add_entity_reader, can_learn_entities, entities_within
from ..loop.steps import Evaluation, Step, take_all_steps, take_steps
from .rehearsal import rehearsal_docs, within
from .trials import Base, Tally, plan_trials

_LEARN_RATE, _DROPOUT = 0.002, 0.3
_WORDS_PER_STEP = 500
# A small set is read several times in a round, so that each round can show a difference.
_STEPS_PER_ROUND, _MOST_ROUNDS, _PATIENCE = 100, 60, 4
_FEWEST_STEPS = 800  # A small held-out set would stop the training by chance.


def learns_entities(nlp: Language) -> bool:
    """With a component of ours. Where another one finds them, they stay its business."""
    if finders := _finders(nlp):
        return any(isinstance(pipe, Component) for pipe in finders)
    return can_learn_entities(nlp.config)


def _finders(nlp: Language) -> list[Any]:
    return [pipe for name, pipe in nlp.pipeline if "doc.ents" in nlp.get_pipe_meta(name).assigns]


def adapt_entities(
    nlp: Language, items: Sequence[Annotated], dev: Sequence[Annotated], base: Base
) -> bool:
    """Return whether anything has changed. A type that the pipeline lacks is always learned."""
    fix_random_seed(base.seed)
    items, dev = ([item for item in some if item.entities] for some in (items, dev))
    types = sorted({label for item in items for label in item.entity_types})
    examples = dict(zip(map(id, [*items, *dev]), _lessons(nlp, [*items, *dev], types)))
    size = sum(len(item.sentence.words) for item in items)
    known: list[Example] = []
    if _finders(nlp):  # Without entities of its own, a base's text would only deny the new ones.
        known += within(map(own_example, rehearsal_docs(nlp, base.raw, 0)), size)
    add_entity_reader(nlp)
    reader = next(pipe for pipe in _finders(nlp) if isinstance(pipe, EntityReader))
    has_new_types = not set(types) <= set(reader.labels)
    units = EntityUnits(reader, types)

    def encode(some: Sequence[Annotated], more: Sequence[Example] = ()) -> list[EncodedBatch]:
        mixed = [*(examples[id(item)] for item in some), *more]
        random.shuffle(mixed)
        return list(map(units.encode, minibatch_by_words(mixed, _WORDS_PER_STEP)))

    tally, rounds = Tally(), 1
    for train, held_out in plan_trials(items, dev):
        print(f"A trial with {len(held_out):,} sentences held out.", flush=True)
        batches = encode(held_out)
        before = units.reset().errors(batches)
        best, after = _train_while_improving(units, encode(train, known), batches)
        tally.add(before, after)
        rounds = max(rounds, best)
    is_kept = has_new_types or tally.is_better
    print(f"New entities: {tally}; {'kept' if is_kept else 'not kept'}.")
    if is_kept:
        optimizer, batches = create_shampoo(_LEARN_RATE, weight_decay=0), encode(items, known)
        units.reset()
        rounds = max(rounds, _FEWEST_STEPS // max(len(batches), _STEPS_PER_ROUND))
        take_all_steps(islice(_steps(units, batches), rounds * _round_length(batches)), optimizer)
        with units.model.use_params(optimizer.averages or {}):
            units.merge()
    return is_kept


def _train_while_improving(
    units: EntityUnits, train: list[EncodedBatch], held_out: list[EncodedBatch]
) -> tuple[int, set]:
    """Return the best number of rounds, and the errors after those."""
    optimizer, length = create_shampoo(_LEARN_RATE, weight_decay=0), _round_length(train)
    errors: list[set] = []

    def score() -> tuple[float, dict]:
        with units.model.use_params(optimizer.averages or {}):
            errors.append(units.errors(held_out))
        return -len(errors[-1]), {}

    evaluation = Evaluation(score, length, _PATIENCE * length, _MOST_ROUNDS * length)
    *_, progress = take_steps(_steps(units, train), optimizer, evaluation)
    return progress.best_step // length, errors[progress.best_step // length]


def _round_length(batches: list[EncodedBatch]) -> int:
    return -(-_STEPS_PER_ROUND // len(batches)) * len(batches)


def _steps(units: EntityUnits, batches: list[EncodedBatch]) -> Iterator[Step]:
    while True:
        for batch in random.sample(batches, len(batches)):
            yield Step(units.update, [batch], _DROPOUT)


def _lessons(nlp: Language, items: Sequence[Annotated], types: Sequence[str]) -> list[Example]:
    """The pipeline adds its entities of the other types, and its sentences to data without trees,
    which may never have been divided."""
    docs = list(as_docs(items, nlp.vocab, morphology=False, size=1))
    lessons = []
    for gold, guess in zip(docs, nlp.pipe(map(_with_entities, docs))):
        if len(guess) != len(gold):  # The pipeline merges tokens.
            lessons.append(make_example(gold))
            continue
        entities, guessed = entities_within(gold, []), entities_within(guess, [])
        for entity in guess.ents:
            tokens = slice(entity.start, entity.end)
            if entity.label_ not in types and not entities[tokens, 1].any():
                entities[tokens] = guessed[tokens]
        write_attributes(guess, ENTITY_ATTRIBUTES, entities)
        lessons.append(own_example(guess))
    return lessons


def _with_entities(gold: Doc) -> Doc:
    """The words, and the entities so that no sentence ends inside one."""
    doc = make_example(gold, keep_sentences=gold.has_annotation("DEP")).predicted
    doc.set_ents([Span(doc, e.start, e.end, e.label) for e in gold.ents], default="missing")
    return doc
