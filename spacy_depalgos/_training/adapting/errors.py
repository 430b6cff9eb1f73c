"""Where a pipeline errs on gold sentences, as sets that can be compared between two pipelines."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import accumulate

from spacy.language import Language

from ..._evaluation.raw_text import predict_from_text, running_text
from ...treebank.annotate import predict_sentences
from ...treebank.sentence import EMPTY, Sentence

SENTENCES, TAGS, LEMMAS, TREES, SUBTYPES = "sentences", "tags", "lemmas", "trees", "subtypes"
Errors = dict[str, set[int]]


def sentence_errors(nlp: Language, gold: Sequence[Sentence]) -> Errors:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of long sentences, which a poor splitter leaves
        return {SENTENCES: _ends(gold) ^ _ends(predict_from_text(nlp, running_text(gold)))}


def _ends(sentences: Iterable[Sentence]) -> set[int]:
    return set(accumulate(len("".join(sentence.text.split())) for sentence in sentences))


def word_errors(nlp: Language, gold: Sequence[Sentence]) -> Errors:
    """From gold words. A value that the gold data lacks is never wrong. TREES counts as LAS does,
    and SUBTYPES takes the whole label."""
    words = [word for sentence in gold for word in sentence.words]
    found = (word for sentence in predict_sentences(nlp, gold) for word in sentence.words)
    has_features = any(word.feats != EMPTY for word in words)
    errors: Errors = {kind: set() for kind in (TAGS, LEMMAS, TREES, SUBTYPES)}
    for number, (right, guess) in enumerate(zip(words, found, strict=True)):
        labels = [word.deprel for word in (right, guess)] if right.deprel != EMPTY else []
        has_other_head = right.head not in (EMPTY, guess.head)
        is_wrong = {
            TAGS: right.upos not in (EMPTY, guess.upos)
            or right.xpos not in (EMPTY, guess.xpos)
            or (has_features and right.feats != guess.feats),
            LEMMAS: right.lemma not in (EMPTY, guess.lemma),
            TREES: has_other_head or len({label.partition(":")[0] for label in labels}) > 1,
            SUBTYPES: has_other_head or len(set(labels)) > 1,
        }
        for kind in filter(is_wrong.__getitem__, errors):
            errors[kind].add(number)
    return errors
