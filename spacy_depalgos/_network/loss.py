"""The sum of the losses of all the network's heads."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from .._core.threads import on_two_cores
from .architecture import Scores
from .heads.arcs import arc_loss
from .heads.cross_entropy import Shares
from .heads.labels import head_rows, label_loss
from .heads.word_head import WordLoss
from .layers.dense import Indices


class Targets(NamedTuple):
    """A row for each word of the batch; negative values are unknown and cost nothing."""

    heads: Indices  # 0 for the root, else the head's position in the sentence, from 1
    labels: Indices
    word_losses: Mapping[str, WordLoss]
    # For some of the known words, in place of their one head or label.
    soft_heads: Shares | None = None
    soft_labels: Shares | None = None


def biaffine_loss(model: Model, scores: Scores, targets: Targets) -> tuple[float, Scores]:
    """Return the summed loss and its gradient. The label scorer's own gradient is added here."""
    lengths = np.array([len(arcs) for arcs in scores.arcs])
    roles = scores.label_dependents, scores.label_heads
    labels = np.where(targets.heads >= 0, targets.labels, -1)
    tasks: list[Any] = [
        partial(
            label_loss,
            model,
            *roles,
            head_rows(targets.heads, lengths),
            labels,
            targets.soft_labels,
        ),
        *(partial(loss, scores.words[name]) for name, loss in targets.word_losses.items()),
        partial(arc_loss, scores.arcs, lengths, targets.heads, targets.soft_heads),
    ]
    losses, ((d_dependents, d_heads), *d_words, d_arcs) = zip(*on_two_cores(tasks))
    by_name = dict(zip(targets.word_losses, d_words))
    return sum(losses), Scores(d_arcs, d_dependents, d_heads, by_name)
