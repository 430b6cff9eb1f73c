"""A linear-chain conditional random field (Lafferty, McCallum and Pereira 2001) over words.

The table `name` scores each word's tags and the table `name + "_pairs"` each tag after another.
In matrices of pairs, [previous, tag], the last row and column stand for the sentence's edges.
"""

from libc.math cimport INFINITY, exp, fabs, log
from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from ..._docs.arrays cimport Batch, Sentence, address
from .surroundings cimport N_WORD_SLOTS, N_WORD_VALUES, WORD_CONTEXT, describe_words
from ..._linear.tables cimport MAX_WIDTH, Features, Linear, Tables

import numpy as np

PAIR_VALUES = ("previous",)

# Keep every allowed path above zero, so that no sum of probabilities vanishes.
cdef double MIN_EXPONENT = -60
cdef double MIN_SHARE = 1e-100
# Most words are soon certain; leaving their gradient out saves most of the time.
cdef double MIN_GRADIENT = 0.01


cdef class _Lattice:
    """Inference over the scores of one sentence."""

    cdef int n_tags
    cdef int length
    cdef vector[double] word_scores  # [word, tag], words from 0
    cdef vector[double] pair_scores
    cdef vector[double] word_factors
    cdef vector[double] pair_factors
    cdef vector[double] forward
    cdef vector[double] backward
    cdef vector[double] marginals
    cdef vector[double] pair_counts
    cdef vector[int] pointers

    cdef int set_length(self, int length) except -1 nogil:
        self.length = length
        self.word_scores.resize(length * self.n_tags)
        self.word_factors.resize(length * self.n_tags)
        self.forward.resize(length * self.n_tags)
        self.backward.resize(length * self.n_tags)
        self.marginals.resize(length * self.n_tags)
        self.pointers.resize(length * self.n_tags)
        return 0

    cdef int exponentiate_pairs(self) except -1 nogil:
        cdef double score
        self.pair_factors.clear()
        for score in self.pair_scores:
            self.pair_factors.push_back(exp(score))
        return 0

    cdef double forward_backward(self) noexcept nogil:
        """Fill in `marginals` and return the logarithm of the partition function."""
        cdef int n_tags = self.n_tags, stride = n_tags + 1, word, tag, other, at
        cdef const double* pairs = self.pair_factors.data()
        cdef double* factors = self.word_factors.data()
        cdef double* forward = self.forward.data()
        cdef double* backward = self.backward.data()
        cdef double top, total, log_partition = 0
        for word in range(self.length):
            at, top = word * n_tags, -INFINITY
            for tag in range(n_tags):
                top = max(top, self.word_scores[at + tag])
            for tag in range(n_tags):
                factors[at + tag] = exp(max(self.word_scores[at + tag] - top, MIN_EXPONENT))
                total = 0 if word else pairs[n_tags * stride + tag]
                for other in range(n_tags if word else 0):
                    total += forward[at - n_tags + other] * pairs[other * stride + tag]
                forward[at + tag] = total * factors[at + tag]
            log_partition += top + log(_normalize(forward + at, n_tags))
        total = 0
        for tag in range(n_tags):
            backward[at + tag] = pairs[tag * stride + n_tags]
            total += forward[at + tag] * backward[at + tag]
        log_partition += log(total)
        for word in reversed(range(self.length)):
            at = word * n_tags
            for tag in range(n_tags):
                self.marginals[at + tag] = forward[at + tag] * backward[at + tag]
                # From here on `backward` includes the word's own factor.
                backward[at + tag] *= factors[at + tag]
            _normalize(&self.marginals[at], n_tags)
            _normalize(backward + at, n_tags)
            for other in range(n_tags if word else 0):
                total = 0
                for tag in range(n_tags):
                    total += pairs[other * stride + tag] * backward[at + tag]
                backward[at - n_tags + other] = total
        return log_partition

    cdef int count_pairs(self) except -1 nogil:
        """After `forward_backward`: how often each pair is expected to occur."""
        cdef int n_tags = self.n_tags, stride = n_tags + 1, word, tag, previous
        cdef const double* pairs = self.pair_factors.data()
        cdef const double* before
        cdef const double* after
        cdef double total, share
        self.pair_counts.assign(stride * stride, 0)
        cdef double* counts = self.pair_counts.data()
        for tag in range(n_tags):
            counts[n_tags * stride + tag] = self.marginals[tag]
            counts[tag * stride + n_tags] = self.marginals[(self.length - 1) * n_tags + tag]
        for word in range(1, self.length):
            before, after = &self.forward[(word - 1) * n_tags], &self.backward[word * n_tags]
            total = 0
            for previous in range(n_tags):
                for tag in range(n_tags):
                    total += before[previous] * pairs[previous * stride + tag] * after[tag]
            for previous in range(n_tags):
                share = before[previous] / total
                for tag in range(n_tags):
                    counts[previous * stride + tag] += (
                        share * pairs[previous * stride + tag] * after[tag]
                    )
        return 0

    cdef void viterbi(self, int* tags) noexcept nogil:
        cdef int n_tags = self.n_tags, stride = n_tags + 1, word, tag, at = 0
        cdef double* best = self.forward.data()
        cdef double score
        for tag in range(n_tags):
            best[tag] = self.pair_scores[n_tags * stride + tag] + self.word_scores[tag]
        for word in range(1, self.length):
            at = word * n_tags
            for tag in range(n_tags):
                self.pointers[at + tag] = self.best_before(best + at - n_tags, tag, &score)
                best[at + tag] = score + self.word_scores[at + tag]
        tag = self.best_before(best + at, n_tags, &score)
        for word in reversed(range(self.length)):
            tags[word], tag = tag, self.pointers[word * n_tags + tag]

    cdef inline int best_before(self, const double* paths, int tag, double* top) noexcept nogil:
        cdef int previous, best = 0
        cdef double score
        top[0] = -INFINITY
        for previous in range(self.n_tags):
            score = paths[previous] + self.pair_scores[previous * (self.n_tags + 1) + tag]
            if score > top[0]:
                top[0], best = score, previous
        return best


cdef inline double _normalize(double* values, int count) noexcept nogil:
    cdef double total = 0
    cdef int index
    for index in range(count):
        total += values[index]
    for index in range(count):
        values[index] = values[index] / total + MIN_SHARE
    return total


cdef class _Field(_Lattice):
    """A lattice whose scores come from weight tables."""

    cdef Linear* words
    cdef Linear* pairs
    cdef const uint8_t* allowed
    cdef const float* priors
    cdef Sentence sentence
    cdef vector[int] contexts
    cdef vector[Features] features

    def __init__(self, Tables tables not None, str name, Batch batch not None, allowed, priors):
        self.n_tags = len(allowed) - 1
        if priors is not None:
            self.priors = <float*>address(priors, "float32", batch.n_words * self.n_tags)
        self.allowed = <uint8_t*>address(allowed, "bool", len(allowed) ** 2)
        self.words = tables.get(name, batch, N_WORD_SLOTS, N_WORD_VALUES, 0)
        self.pairs = tables.get(name + "_pairs", batch, 0, 1, self.words.width)
        if not 0 < self.n_tags < self.words.width:
            raise ValueError(f"The table '{name}' has no room for {self.n_tags} tags.")

    cdef int score_pairs(self) except -1 nogil:
        cdef float row[MAX_WIDTH]
        cdef Features features
        cdef int previous, tag, stride = self.n_tags + 1
        self.pair_scores.clear()
        for previous in range(stride):
            self.pairs.extract(self.sentence, &previous, features)
            self.pairs.score_row(features, row)
            for tag in range(stride):
                self.pair_scores.push_back(
                    row[tag] if self.allowed[previous * stride + tag] else -INFINITY
                )
        return self.exponentiate_pairs()

    cdef int score_words(self) except -1 nogil:
        cdef float row[MAX_WIDTH]
        cdef int word, tag
        self.set_length(self.sentence.length)
        if <int>self.features.size() < self.length:
            self.features.resize(self.length)
        describe_words(self.sentence, self.contexts)
        # Extracting for the whole sentence first lets the prefetches overlap.
        for word in range(self.length):
            self.words.extract(
                self.sentence, &self.contexts[(word + 1) * WORD_CONTEXT], self.features[word]
            )
        for word in range(self.length):
            self.words.score_row(self.features[word], row)
            for tag in range(self.n_tags):
                if self.priors:
                    row[tag] += self.priors[(self.sentence.first + word) * self.n_tags + tag]
                self.word_scores[word * self.n_tags + tag] = row[tag]
        return 0

    cdef double add_gradient(self, const int* gold) except? -1 nogil:
        """Gather observed minus expected features; return the negative log-likelihood."""
        cdef int n_tags = self.n_tags, stride = n_tags + 1, word, tag, previous = n_tags
        cdef double gradient, loss = self.forward_backward()
        self.count_pairs()
        for word in range(self.length + 1):
            tag = gold[word] if word < self.length else n_tags
            loss -= self.pair_scores[previous * stride + tag]
            self.pair_counts[previous * stride + tag] -= 1
            previous = tag
        for word in range(self.length):
            loss -= self.word_scores[word * n_tags + gold[word]]
            for tag in range(n_tags):
                gradient = (tag == gold[word]) - self.marginals[word * n_tags + tag]
                if fabs(gradient) >= MIN_GRADIENT:
                    self.words.add(self.features[word], tag, gradient)
        for previous in range(stride):
            for tag in range(stride):
                gradient = -self.pair_counts[previous * stride + tag]
                if fabs(gradient) >= MIN_GRADIENT:
                    self.pairs.add(self.sentence, &previous, tag, gradient)
        return loss


def infer(word_scores, pair_scores):
    """For float64 scores [words, tags] and [tags + 1, tags + 1], return the log partition
    function, its gradients with respect to both, and the best tags."""
    cdef _Lattice lattice = _Lattice()
    cdef int length = len(word_scores), n_tags = word_scores.shape[1]
    if not (length and n_tags and pair_scores.shape == (n_tags + 1, n_tags + 1)):
        raise ValueError("The scores of words and of pairs do not fit each other.")
    lattice.n_tags = n_tags
    lattice.set_length(length)
    lattice.word_scores, lattice.pair_scores = word_scores.ravel(), pair_scores.ravel()
    lattice.exponentiate_pairs()
    log_partition = lattice.forward_backward()
    lattice.count_pairs()
    tags = np.zeros(length, "int32")
    lattice.viterbi(<int*>address(tags, "int32", length))
    marginals = np.reshape(lattice.marginals, word_scores.shape)
    return log_partition, marginals, np.reshape(lattice.pair_counts, pair_scores.shape), tags


def predict(Tables tables, str name, Batch batch, allowed, priors=None):
    """The best tags (int32), and every tag's probability (float32 [words, tags]), where the
    bool matrix `allowed` says which pairs may occur. `priors` are added to the words' scores."""
    cdef _Field field = _Field(tables, name, batch, allowed, priors)
    tags = np.zeros(batch.n_words, "int32")
    probabilities = np.zeros((batch.n_words, field.n_tags), "float32")
    cdef int* best = <int*>address(tags, "int32", tags.size)
    cdef float* out = <float*>address(probabilities, "float32", probabilities.size)
    cdef int index
    cdef double probability
    with nogil:
        field.score_pairs()
        for index in range(batch.n_sentences):
            batch.load(index, field.sentence)
            field.score_words()
            field.forward_backward()
            for probability in field.marginals:
                out[0] = probability
                out += 1
            field.viterbi(best + field.sentence.first)
    return tags, probabilities


def train(Tables tables, str name, Batch batch, allowed, tags, priors=None):
    """One pass of stochastic gradient ascent. Return the negative log-likelihood."""
    cdef _Field field = _Field(tables, name, batch, allowed, priors)
    cdef const int* gold = <int*>address(tags, "int32", batch.n_words)
    if ((tags < 0) | (tags >= field.n_tags)).any():
        raise ValueError("A gold tag is unknown.")
    tables.require_training()
    cdef int index
    cdef double loss = 0
    with nogil:
        for index in range(batch.n_sentences):
            batch.load(index, field.sentence)
            tables.next_sentence()
            field.score_pairs()
            field.score_words()
            loss += field.add_gradient(gold + field.sentence.first)
            tables.step(tables.rate)
    return loss
