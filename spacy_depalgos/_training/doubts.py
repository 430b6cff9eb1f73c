"""The sentences of which a trained pipeline is least sure, since they have most to teach it."""

from collections.abc import Iterable, Iterator
from random import Random

from spacy.language import Language

from .selection import count_words

# So many words are read for each that is chosen.
POOL_RATIO = 3
# The very least sure are mostly tables and other languages, which a teacher gets wrong too.
_HOPELESS_SHARE = 0.03
# Each sentence counts as so many words longer, or the shortest would win by chance.
_SURE_WORDS = 2


def doubtful_sentences(
    nlp: Language, paragraphs: Iterable[str], words: int, seed: int
) -> list[str]:
    """About so many words, shuffled and without repeats. The parser must give its confidence."""
    doubts = dict(_doubts(nlp, paragraphs))
    ranked = sorted(doubts, key=doubts.__getitem__, reverse=True)
    chosen, size = [], 0
    for sentence in ranked[int(_HOPELESS_SHARE * len(ranked)) :]:
        if size >= words:
            break
        chosen.append(sentence)
        size += count_words(sentence)
    Random(seed).shuffle(chosen)
    print(f"Kept the {size:,} words whose trees are least sure.", flush=True)
    return chosen


def _doubts(nlp: Language, paragraphs: Iterable[str]) -> Iterator[tuple[str, float]]:
    """Each sentence, with the share of its heads that are expected to be wrong."""
    for doc in nlp.pipe(paragraphs):
        for sentence in doc.sents:
            known = [value for token in sentence if (value := token._.head_confidence) is not None]
            if text := sentence.text.strip():
                yield text, (len(known) - sum(known)) / (len(known) + _SURE_WORDS)
