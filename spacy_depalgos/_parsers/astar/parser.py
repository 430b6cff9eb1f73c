"""depalgos_astar: A* search with exact N-best lists and rejection rules (Lin 2008)."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc, Token

from ..._docs.arrays import Batch, Trees
from ..._docs.layout import Layout
from ..base.analysis import Encoded, Found, Predictions
from ..base.stacking import StackableParser
from ..graph import arcs
from ..graph import decoder as graph
from ..graph.model import ARC_TABLES, Search
from ..graph.pruned_trees import score_truly
from ..traces.steps import Step
from . import decoder, rejection, steps
from .best_first import Limits, Outcome, Rejects, find_trees
from .component import STATISTICS
from .links import Costs, LinkModel, LinkTerms
from .model import CORRECTIONS


class AStarParser(StackableParser):
    algorithm, _corrections = "astar", CORRECTIONS
    honours_constraints = True
    _link_model: LinkModel

    @property
    def _projective(self) -> bool:
        return True

    @property
    def _generative(self) -> bool:
        return self.settings.costs == "generative"

    @property
    def _can_stack(self) -> bool:
        return super()._can_stack and not self._generative

    @property
    def _fills_tables(self) -> bool:
        return super()._fills_tables and not self.settings.rejection_rules

    def _table_widths(self) -> dict[str, int]:
        return {} if self._generative else dict.fromkeys(ARC_TABLES, 1)

    def _collect(self, batch: Batch, heads: np.ndarray, classes: np.ndarray) -> None:
        if self._generative:
            self._link_model = LinkModel.count(batch, heads)

    def _train(self, batch: Batch, heads: np.ndarray, classes: np.ndarray, drop: float) -> float:
        if self._generative:
            # A new model has counted these trees in `initialize`.
            if self._adapting and batch.n_words:
                self._link_model = self._link_model.plus(LinkModel.count(batch, heads))
            return 0.0
        # Eisner's chart finds the same best tree as the search, and is quicker.
        search = Search(prune_threshold=self.settings.prune_threshold)
        adaptive = self.settings.learner == "adagrad"
        with self.model.learning(*ARC_TABLES, dropout=drop, adaptive=adaptive) as tables:
            return graph.train(tables, batch, heads, search)

    def _costs(self, batch: Batch, threshold: float) -> Iterator[Costs]:
        settings = self.settings
        if self._generative:
            terms = LinkTerms(*(getattr(settings, name) for name in LinkTerms._fields))
            biases = batch.biases or [None] * batch.n_sentences
            for costs, bias in zip(self._link_model.costs(batch, terms), biases):
                yield costs if bias is None else costs._replace(links=costs.links - bias)
            return
        for scores, _ in arcs.score_arcs(self.model.open(*ARC_TABLES), batch, threshold, True):
            size = len(scores)
            # Nothing is known of the model's cheapest link, so that of the sentence stands in.
            floors = np.full(size, -scores[:, 1:].max())
            yield Costs(-scores[None], np.zeros(size, np.int32), np.zeros((size, 1)), floors)

    def _search_part(self, batch: Batch, k: int, words: Sequence[Token] = ()) -> list[Outcome]:
        """Each piece's trees. The rules apply if the batch's `words` are given."""
        settings = self.settings
        if k > 1 or words or self._generative or settings.several_roots:
            return self._search_each(batch, k, words)
        # The usual case needs no Python between sentences, so that threads do not wait for it.
        search, tables = decoder.Search(settings.heuristic, True), self.model.open(*ARC_TABLES)
        heads, costs, nodes = decoder.search_batch(
            search, tables, batch, settings.prune_threshold, settings.node_budget
        )
        flat, bounds = heads.tolist(), pairwise(batch.offsets.tolist())
        return [
            Outcome([(cost, flat[start:end])], count, True, 0, False)
            if count
            else self._search_each(batch.between(piece, piece + 1), 1)[0]
            for piece, (cost, count, (start, end)) in enumerate(
                zip(costs.tolist(), nodes.tolist(), bounds)
            )
        ]

    def _search_each(self, batch: Batch, k: int, words: Sequence[Token] = ()) -> list[Outcome]:
        bounds, each = (
            pairwise(batch.offsets.tolist()),
            self._costs(batch, self._prune_threshold(k)),
        )
        return [
            find_trees(costs, k, self._limits(batch, piece), self._rejects(words[start:end]))
            for piece, (costs, (start, end)) in enumerate(zip(each, bounds))
        ]

    def _limits(self, batch: Batch, piece: int) -> Limits:
        settings = self.settings
        # Joining several roots would add arcs that no constraint was checked against.
        constrained = bool(batch.constrained and batch.constrained[piece])
        single_root = constrained or not settings.several_roots
        return Limits(
            settings.heuristic, settings.node_budget, settings.max_rejections, single_root
        )

    def _rejects(self, words: Sequence[Token]) -> Rejects | None:
        rules = self.settings.rejection_rules
        return partial(_is_rejected, rules.values(), words) if rules and words else None

    def _steps(self, encoded: Encoded, gold: np.ndarray | None) -> list[Step]:
        # A pruned arc has no cost to show.
        threshold = self.settings.prune_threshold if gold is None else 0
        [costs], limits = self._costs(encoded.batch, threshold), self._limits(encoded.batch, 0)
        search = decoder.Search(limits.heuristic, limits.single_root)
        rejects = self._rejects(encoded.layout.word_tokens)
        if gold is None:
            [(_, tree)] = find_trees(costs, 1, limits, rejects, search).trees
        else:
            search.start(*costs)
            search.follow(list(steps.in_search_order(tree := gold.tolist())))
        return steps.describe(search, tree, rejects)

    def _decode(self, batch: Batch, k: int) -> Trees:
        return _collect_trees(self._search_part(batch, k), batch, k)

    def _search(self, encoded: Encoded, part: Batch, words: slice) -> list[Outcome]:
        return self._search_pieces(encoded.layout, part, encoded.k, words)

    def _search_pieces(
        self, layout: Layout, part: Batch, k: int, words: slice = slice(None)
    ) -> list[Outcome]:
        tokens = layout.word_tokens[words] if self.settings.rejection_rules else ()
        return self._search_part(part, k, tokens) if part.n_words else []

    def _join(self, encoded: Encoded, found: list[list[Outcome]]) -> Trees:
        # The layout carries the outcomes from `predict` to `set_annotations`.
        outcomes = encoded.layout.scores[self] = [outcome for part in found for outcome in part]
        return _collect_trees(outcomes, encoded.batch, encoded.k)

    def _list_trees(self, layout: Layout, k: int) -> Found:
        found = super()._list_trees(layout, k)
        if not self._generative:
            tables, batch = self.model.open(*ARC_TABLES), found.encoded.batch
            score_truly(found.trees, tables, batch, self._prune_threshold(k), True)
        return found

    def _pinned_words(self, encoded: Encoded) -> np.ndarray | None:
        # A moved head could make a tree that a rejection rule would have refused.
        if self.settings.rejection_rules:
            return np.ones(encoded.batch.n_words, dtype=bool)
        return super()._pinned_words(encoded)

    def set_annotations(self, docs: Iterable[Doc], predictions: Predictions) -> None:
        docs, layout = list(docs), predictions.layout
        super().set_annotations(docs, predictions)
        outcomes, bounds = layout.scores.get(self, []), layout.sentence_offsets
        words = np.searchsorted(layout.words, bounds)
        pieces, lengths = np.searchsorted(layout.offsets, words).tolist(), np.diff(words).tolist()
        owners = np.searchsorted(layout.text_offsets, bounds[:-1], side="right") - 1
        spans = (np.stack([bounds[:-1], bounds[1:]]) - layout.text_offsets[owners]).tolist()
        for index, (owner, start, end) in enumerate(zip(owners.tolist(), *spans)):
            statistics = _summarize(outcomes[pieces[index] : pieces[index + 1]], lengths[index])
            docs[owner][start:end]._.set(STATISTICS, statistics)

    def _get_state(self) -> dict[str, Any]:
        links = self._link_model.to_dict() if self._generative else None
        return {**super()._get_state(), "links": links}

    def _set_state(self, state: dict[str, Any]) -> None:
        super()._set_state(state)
        if self._generative:
            self._link_model = LinkModel(**state["links"])


def _collect_trees(outcomes: Sequence[Outcome], batch: Batch, k: int) -> Trees:
    trees, bounds = Trees(batch, k), batch.offsets.tolist()
    for piece, outcome in enumerate(outcomes):
        costs, heads = zip(*outcome.trees)
        trees.heads[: len(costs), bounds[piece] : bounds[piece + 1]] = heads
        trees.scores[piece, : len(costs)] = np.negative(costs)
    return trees


def _is_rejected(rules: Iterable[rejection.Rule], words: Sequence[Token], heads: list[int]) -> bool:
    indices = [head - 1 if head else word for word, head in enumerate(heads)]
    return any(rule(words, indices) for rule in rules)


def _summarize(pieces: Sequence[Outcome], n_words: int) -> dict[str, Any]:
    """A plain dict, so that a DocBin can hold it. Nothing is proven about joined pieces."""
    nodes = sum(piece.nodes for piece in pieces)
    return {
        "nodes": nodes,
        "complexity": math.log(nodes, n_words) if n_words > 1 else None,
        "proven_best": len(pieces) <= 1 and all(piece.proven_best for piece in pieces),
        "rejected": sum(piece.rejected for piece in pieces),
        "all_rejected": any(piece.all_rejected for piece in pieces),
    }
