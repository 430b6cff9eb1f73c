"""The two CRF stages before the step-back parser (Wu, Yang and Lin 2007), and their training."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._docs.arrays import Batch
from ..._linear.columns import FIXED, N_MARKS, Columns
from ..._linear.learner import HashedTable, LinearModel
from ..._linear.tables import LIMITS
from ..search.arc_probabilities import nearest_heads
from ..trees.relations import Relations
from . import crf

_WORD = FIXED.index("word")
_MAX_TAGS = LIMITS["width"] - 1
_PROBABILITY_BANDS = np.array([0.03, 0.2, 0.5, 0.8, 0.97], dtype=np.float32)
# Spreads small numbers over 32 bits, as the feature hash needs, and leaves 0 as it is.
_SPREAD = np.uint32(0x9E3779B1)
_RATE, _DROPOUT = 0.1, 0.1
_LEAST_SHARE = 1e-4
# Models of folds of fewer sentences would be far worse than the stages that they stand in for.
_MIN_SENTENCES_TO_FOLD_AGAIN = 500
_MAX_REMEMBERED_SENTENCES = 1_000_000


class Stage:
    """A CRF whose tags, and bands of their probabilities, go into two marks of each word.

    If it is `stacked`, the batch's arc scores are a network's, and each tag starts from those.
    """

    name: str
    stacked: bool
    first_mark: int
    tags: list[str]
    allowed: np.ndarray  # bool [previous, tag]; the last index is the edge of the sentence

    def gold_tags(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _odds(self, probabilities: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _shares(self, nearest: np.ndarray) -> np.ndarray:
        """Each tag's probability [words, tags], given what `nearest_heads` says."""
        raise NotImplementedError

    def _priors(self, batch: Batch) -> np.ndarray | None:
        if not self.stacked:
            return None
        return np.log(self._shares(nearest_heads(batch)).clip(min=_LEAST_SHARE), order="C")

    @property
    def widths(self) -> dict[str, int]:
        needed, block = len(self.allowed), LIMITS["row_block"]
        width = 4 if needed <= 4 else -(-needed // block) * block
        return {self.name: width, f"{self.name}_pairs": width}

    def predict(self, model: LinearModel, batch: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Each word's index into `tags`, and the probabilities of them all."""
        tables = model.open(*self.widths)
        return crf.predict(tables, self.name, batch, self.allowed, self._priors(batch))

    def as_marks(self, tags: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
        return np.stack([tags, self._odds(probabilities)], axis=1).astype(np.uint32) * _SPREAD

    def learn(self, model: LinearModel, batch: Batch, tags: np.ndarray) -> float:
        with model.learning(*self.widths, dropout=_DROPOUT, rate=_RATE) as tables:
            return crf.train(tables, self.name, batch, self.allowed, tags, self._priors(batch))

    def marks(self, batch: Batch) -> np.ndarray:
        return batch.words[:, self.first_mark : self.first_mark + 2]


class NeighbourStage(Stage):
    """LH: the word to the left is the head. RH: the word to the right. O: neither."""

    name, first_mark = "neighbour", 0

    def __init__(self, relations: Relations, with_relations: bool, stacked: bool = False) -> None:
        self.stacked = stacked
        trained = slice(relations.n_roots, len(relations) - relations.added)
        labels = relations.labels[trained] if with_relations else []
        # Labels come by falling frequency. Any that find no room, or came later, keep plain tags.
        labels = list(dict.fromkeys(labels))[: (_MAX_TAGS - 3) // 2]
        self.tags = ["O", "LH", "RH", *(f"{s}_{label}" for label in labels for s in ("LH", "RH"))]
        shifts = {label: 2 * rank + 2 for rank, label in enumerate(labels)}
        self._shift_of_class = np.array([*(shifts.get(label, 0) for label in relations.labels), 0])
        left, right = np.arange(1, len(self.tags), 2), np.arange(2, len(self.tags), 2)
        self.allowed = np.ones((len(self.tags) + 1,) * 2, dtype=bool)
        self.allowed[np.ix_(right, left)] = self.allowed[-1, left] = self.allowed[right, -1] = False

    def gold_tags(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> np.ndarray:
        steps = np.where(heads == 0, 0, heads - _positions(batch))
        sides = (steps == -1) + 2 * (steps == 1)
        return np.where(sides, sides + self._shift_of_class[classes], 0).astype(np.int32)

    def _odds(self, probabilities: np.ndarray) -> np.ndarray:
        left, right = (_band(probabilities[:, side::2].sum(axis=1)) for side in (1, 2))
        return left * (len(_PROBABILITY_BANDS) + 1) + right

    def _shares(self, nearest: np.ndarray) -> np.ndarray:
        shares = np.zeros((len(nearest), len(self.tags)), dtype=np.float32)
        shares[:, 0], shares[:, 1:3] = 1 - nearest[:, 0] - nearest[:, 1], nearest[:, :2]
        return shares


class RootStage(Stage):
    """The chain tells words before the root from those after it, so it marks exactly one."""

    name, first_mark = "root", 2
    _BEFORE, _AFTER, _ROOT = 0, 1, 2

    def __init__(self, relations: Relations, stacked: bool = False) -> None:
        self.stacked = stacked
        names = [item.label for item in relations.relations[: relations.n_roots]][: _MAX_TAGS - 2]
        self.tags = ["O", "O", *([f"ROOT_{name}" for name in names] if names[1:] else ["ROOT"])]
        roots = list(range(self._ROOT, len(self.tags)))
        self.allowed = np.zeros((len(self.tags) + 1,) * 2, dtype=bool)
        self.allowed[np.ix_([-1, self._BEFORE], [self._BEFORE, *roots])] = True
        self.allowed[np.ix_([*roots, self._AFTER], [self._AFTER, -1])] = True

    def gold_tags(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> np.ndarray:
        positions, is_root = _positions(batch), heads == 0
        after = positions > np.repeat(positions[is_root], batch.lengths)
        tags = np.where(after, self._AFTER, self._BEFORE).astype(np.int32)
        named = (classes >= 0) & (classes < len(self.tags) - self._ROOT)
        tags[is_root] = self._ROOT + np.where(named, classes, 0)[is_root]
        return tags

    def _odds(self, probabilities: np.ndarray) -> np.ndarray:
        return _band(probabilities[:, self._ROOT :].sum(axis=1))

    def _shares(self, nearest: np.ndarray) -> np.ndarray:
        shares = np.zeros((len(nearest), len(self.tags)), dtype=np.float32)
        shares[:, : self._ROOT], shares[:, self._ROOT] = 1 - nearest[:, 2:], nearest[:, 2]
        return shares


def _positions(batch: Batch) -> np.ndarray:
    return np.arange(1, batch.n_words + 1) - np.repeat(batch.offsets[:-1], batch.lengths)


def _band(probabilities: np.ndarray) -> np.ndarray:
    return np.searchsorted(_PROBABILITY_BANDS, probabilities)


def _copy(batch: Batch) -> Batch:
    return Batch(batch.words.copy(), batch.offsets, batch.biases, batch.constrained)


def run_stages(
    stages: Sequence[Stage], model: LinearModel, batch: Batch
) -> tuple[Batch, list[tuple[np.ndarray, np.ndarray]]]:
    """A copy of the batch with the stages' marks, and what each stage predicts."""
    marked, found = _copy(batch), []
    for stage in stages:
        found.append(stage.predict(model, marked))
        stage.marks(marked)[:] = stage.as_marks(*found[-1])
    return marked, found


class StageTrainer:
    """Trains the stages, and gives each training sentence marks from models that never saw it.

    Sentences are known by their words. The stages learn from each one `epochs` times, as the
    models of the folds do, so that their probabilities mean the same in training and in use.
    """

    def __init__(
        self, stages: Sequence[Stage], model: LinearModel, columns: Columns, folds: int, epochs: int
    ) -> None:
        self._stages, self._model, self._columns = stages, model, columns
        self._folds, self._epochs = folds, epochs
        self._held_out: dict[bytes, np.ndarray] = {}
        self._times_learned: Counter[bytes] = Counter()

    def cross_validate(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        marked = _copy(batch)
        n_folds = min(self._folds, batch.n_sentences)
        # Runs of sentences, because neighbours in a text share words and topics.
        fold_of = np.arange(batch.n_sentences) * n_folds // batch.n_sentences
        for stage in self._stages:
            gold = stage.gold_tags(batch, heads, classes)
            marks = np.zeros_like(stage.marks(marked))
            for fold in range(n_folds):
                held, rest = np.flatnonzero(fold_of == fold), np.flatnonzero(fold_of != fold)
                model = self._untrained_model(stage)
                for _ in range(self._epochs if len(rest) else 0):
                    order = np.random.permutation(rest)
                    stage.learn(model, marked.select(order), gold[batch.word_indices(order)])
                found = stage.predict(model, marked.select(held))
                marks[batch.word_indices(held)] = stage.as_marks(*found)
            stage.marks(marked)[:] = marks
        self._remember(marked)

    def _untrained_model(self, stage: Stage) -> LinearModel:
        tables = [self._model.tables[name] for name in stage.widths]
        copies = [
            HashedTable(table.name, table.context, table.attrs["templates"], table.attrs["bits"])
            for table in tables
        ]
        model = LinearModel("fold", copies, _RATE)
        model.allocate(stage.widths, self._columns)
        return model

    def _remember(self, marked: Batch) -> None:
        marks = np.split(marked.words[:, :N_MARKS].copy(), marked.offsets[1:-1])
        self._held_out.update(zip(_keys(marked), marks))

    def learn(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> tuple[Batch, float]:
        """Train the stages. Return the batch with held-out marks, and the loss."""
        if len(self._times_learned) > _MAX_REMEMBERED_SENTENCES:
            self._held_out.clear()
            self._times_learned.clear()
        keys = _keys(batch)
        new = np.flatnonzero([key not in self._held_out for key in keys])
        if len(new) >= _MIN_SENTENCES_TO_FOLD_AGAIN:
            words = batch.word_indices(new)
            self.cross_validate(batch.select(new), heads[words], classes[words])
        elif len(new):
            self._remember(run_stages(self._stages, self._model, batch.select(new))[0])
        marked = _copy(batch)
        marked.words[:, :N_MARKS] = np.concatenate([self._held_out[key] for key in keys])
        due = np.flatnonzero([self._times_learned[key] < self._epochs for key in keys])
        self._times_learned.update(set(keys))
        loss = 0.0
        for stage in self._stages if len(due) else ():
            gold = stage.gold_tags(batch, heads, classes)[batch.word_indices(due)]
            loss += stage.learn(self._model, marked.select(due), gold)
        return marked, loss


def _keys(batch: Batch) -> list[bytes]:
    words = batch.words[:, _WORD].tobytes()
    bounds = (batch.offsets.astype(np.int64) * batch.words.itemsize).tolist()
    return [words[start:end] for start, end in zip(bounds, bounds[1:])]
