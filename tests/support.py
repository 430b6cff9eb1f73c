"""Small pipelines, trees and checks that many tests share."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import spacy
import srsly
from demo_dlm import demo_dlm
from small_parsers import EPOCHS, PARSERS, SMALL
from spacy.tokens import Doc
from spacy.util import fix_random_seed, minibatch

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._training.data.corpus import make_example
from spacy_depalgos.treebank.docs import read_docs

ROOT = Path(__file__).parent.parent
TEXTS = [
    "The baker left a parcel on the table. Nobody wanted to open it!",
    "What did the children paint the door with?",
    "We walked to the old bridge, and the dog followed us because it was hungry.",
    "Rain",
]


def demo_examples(nlp, part="train", **options):
    docs = read_docs(ROOT / "assets" / f"demo-ud-{part}.conllu", nlp.vocab, sentences_per_doc=4)
    return [make_example(doc, **options) for doc in docs]


def build(components):
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_senter", "senter", config={"model": SMALL})
    nlp.add_pipe("depalgos_tagger", "tagger", config={"model": SMALL})
    for name, factory, config in components:
        nlp.add_pipe(factory, name, config=config)
        if factory == "depalgos_dlm":
            nlp.config["initialize"]["components"][name] = {"dlm": str(demo_dlm())}
    return nlp


def fit(nlp, examples, epochs=6, annotates=(), seed=0):
    fix_random_seed(seed)
    optimizer = nlp.initialize(lambda: examples)
    for _ in range(epochs):
        for batch in minibatch(examples, 8):
            nlp.update(batch, sgd=optimizer, drop=0.1, annotates=list(annotates))
    return nlp


def train(key, seed=0, epochs=None):
    nlp = build(PARSERS[key])
    return fit(nlp, demo_examples(nlp, keep_tags=True), epochs or EPOCHS.get(key, 6), seed=seed)


@cache
def trained(key):
    """Shared between tests: do not change it."""
    return train(key)


def reconfigured(key, **settings):
    """A copy of the trained pipeline, with other settings for its parser."""
    *others, (name, factory, config) = PARSERS[key]
    return build([*others, (name, factory, {**config, **settings})]).from_bytes(
        trained(key).to_bytes(exclude=["config.cfg"])
    )


def arcs(doc):
    return [(token.head.i, token.dep_) for token in doc]


def starts(doc):
    return [sentence.start for sentence in doc.sents]


def one_sentence(nlp, words):
    return Doc(nlp.vocab, words=words, sent_starts=[i == 0 for i in range(len(words))])


def assert_trees(doc):
    for sentence in doc.sents if len(doc) else ():
        heads = [0 if t.head == t else t.head.i - sentence.start + 1 for t in sentence]
        assert is_tree(heads), (sentence.text, heads)
        assert [t.dep_ == "ROOT" for t in sentence] == [head == 0 for head in heads]
        assert all(token.dep_ for token in sentence)


def is_tree(heads):
    """`heads[i]` is the head of word i + 1; 0 is the root."""
    if list(heads).count(0) != 1 or not all(0 <= head <= len(heads) for head in heads):
        return False
    tops = [0, *heads]
    for _ in range(len(heads).bit_length()):
        tops = [tops[top] for top in tops]
    return not any(tops)


def is_projective(heads):
    spans = [sorted(arc) for arc in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in spans for c, d in spans)


@cache
def all_trees(length):
    heads = np.indices((length + 1,) * length, dtype=np.int8).reshape(length, -1).T
    heads = heads[(heads == 0).sum(axis=1) == 1]
    tops = np.pad(heads, ((0, 0), (1, 0)))
    for _ in range(length.bit_length()):
        tops = np.take_along_axis(tops, tops, axis=1)
    return list(map(tuple, heads[~tops.any(axis=1)].tolist()))


def random_tree(random, length):
    order = random.permutation(length)
    heads = np.zeros(length, dtype=np.int32)
    for place in range(1, length):
        heads[order[place]] = order[random.integers(place)] + 1
    return heads


def blank_batch(lengths, biases=None):
    words = np.zeros((sum(lengths), Columns().count), dtype=np.uint32)
    return Batch(words, np.cumsum([0, *lengths]), biases)


def tree_batch(trees):
    return blank_batch([len(tree) for tree in trees]), np.concatenate(trees).astype(np.int32)


def mutate(value, random):
    """Change one leaf, or drop one item, somewhere in nested data."""
    if isinstance(value, dict | list) and value and random.random() < 0.93:
        keys = list(value) if isinstance(value, dict) else range(len(value))
        key = keys[random.integers(len(keys))]
        if random.random() < 0.1:
            del value[key]
        else:
            value[key] = mutate(value[key], random)
        return value
    if isinstance(value, np.ndarray) and value.size:
        changed = value.copy()
        changed.flat[random.integers(value.size)] = np.array(random.choice([-1, 2**30])).astype(
            value.dtype
        )
        options = [changed, value[:-1], value.astype(np.float64), value.ravel()]
        return options[random.integers(len(options))]
    if isinstance(value, bytes):
        with suppress(ValueError):
            return srsly.msgpack_dumps(mutate(srsly.msgpack_loads(value), random))
    options = [None, -1, 0, 3, 2**31 - 1, float("nan"), "x", [], [0], {}]
    return options[random.integers(len(options))]
