"""Weights for a vote: a conditional logit model that is refitted as examples arrive."""

from typing import Any, NamedTuple

import numpy as np

_PRIOR_PRECISION = 4.0
_MAX_NEWTON_STEPS = 30


def log_shares(votes: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """The log softmax of each choice's votes; `starts` has its first candidate."""
    sizes = np.diff(starts, append=len(votes))
    votes = votes - np.repeat(np.maximum.reduceat(votes, starts), sizes)
    return votes - np.repeat(np.log(np.add.reduceat(np.exp(votes), starts)), sizes)


class Ballots(NamedTuple):
    """The support that each candidate has. The candidates of one choice are consecutive rows."""

    support: np.ndarray  # [candidates, features]
    starts: np.ndarray  # the first candidate of each choice

    def log_shares(self, weights: np.ndarray) -> np.ndarray:
        return log_shares(self.support @ weights, self.starts)

    def select(self, chosen: np.ndarray) -> "Ballots":
        """Keep the choices that the mask marks."""
        sizes = np.diff(self.starts, append=len(self.support))
        kept = sizes[chosen]
        return Ballots(self.support[np.repeat(chosen, sizes)], np.cumsum(kept) - kept)


class VoteWeights:
    """`precision` sums up the examples seen so far, so they need not be kept or come at once."""

    def __init__(self, weights: np.ndarray, precision: np.ndarray | None = None) -> None:
        self.weights = np.array(weights, dtype=np.float64)
        size = len(self.weights)
        self.precision = _PRIOR_PRECISION * np.eye(size) if precision is None else precision
        shaped = self.weights.shape == (size,) and self.precision.shape == (size, size)
        if not (shaped and np.isfinite(self.weights).all() and np.isfinite(self.precision).all()):
            raise ValueError("its vote weights are malformed")

    def learn(self, ballots: Ballots, right: np.ndarray) -> float:
        """`right` is each choice's right candidate, from 0, or -1. Return the loss beforehand."""
        ballots, right = ballots.select(right >= 0), right[right >= 0]
        if not len(right):
            return 0.0
        winners, weights = ballots.starts + right, self.weights

        def cost(trial: np.ndarray) -> float:
            change = trial - self.weights
            return change @ self.precision @ change / 2 - ballots.log_shares(trial)[winners].sum()

        loss = least = cost(weights)
        for _ in range(_MAX_NEWTON_STEPS):
            weighted = ballots.support * np.exp(ballots.log_shares(weights))[:, None]
            expected = np.add.reduceat(weighted, ballots.starts)
            curvature = self.precision + weighted.T @ ballots.support - expected.T @ expected
            gradient = (expected - ballots.support[winners]).sum(axis=0)
            gradient += self.precision @ (weights - self.weights)
            step = np.linalg.solve(curvature, gradient)
            # A whole Newton step overshoots when it starts far from the optimum.
            while (trial_cost := cost(weights - step)) > least and np.abs(step).max() > 1e-6:
                step /= 2
            weights, least = weights - step, trial_cost
            if np.abs(step).max() < 1e-3:
                break
        self.weights, self.precision = weights, curvature
        return float(loss)

    def to_dict(self) -> dict[str, Any]:
        return {"weights": self.weights, "precision": self.precision}
