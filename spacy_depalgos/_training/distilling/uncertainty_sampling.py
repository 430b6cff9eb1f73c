"""The sentences of which a trained pipeline is least sure, since they have most to teach it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from random import Random

from spacy.language import Language

from ..._catalog.loading import load_pipeline
from ..._docs.conventions import ENTITY_CONFIDENCE
from ..._parsers.confidence.extensions import head_confidence
from ..._parsers.neural.readers import EntityReader
from .selection import count_words, take_words

# So many words are read for each that is chosen.
POOL_RATIO = 3
# The very least sure are mostly tables and other languages, which a teacher gets wrong too.
_HOPELESS_SHARE = 0.03
# Each sentence counts as so many words longer, or the shortest would win by chance.
_SURE_WORDS = 2
# A network is too sure of its entities, and they have few words to learn from.
_ENTITY_WEIGHT = 4


def load_chooser(folder: Path) -> Language:
    """Load a pipeline so that its parser and its network's entities give their confidence."""
    nlp = load_pipeline(str(folder), confidence=True)
    for _, pipe in nlp.pipeline:
        if isinstance(pipe, EntityReader):
            pipe.settings = replace(pipe.settings, confidence=True)
    return nlp


def doubtful_sentences(
    nlp: Language, kinds: Sequence[Sequence[str]], words: int, seed: int
) -> list[str]:
    """About so many words, shuffled and without repeats. The parser must give its confidence.

    Each kind of paragraphs gives its share of the words, or everyday text, which is easier, would
    be crowded out.
    """
    sizes = [sum(map(count_words, paragraphs)) for paragraphs in kinds]
    chosen: dict[str, None] = {}
    for paragraphs, size in zip(kinds, sizes):
        doubts = {text: doubt for text, doubt in _doubts(nlp, paragraphs) if text not in chosen}
        ranked = sorted(doubts, key=doubts.__getitem__, reverse=True)
        del ranked[: int(_HOPELESS_SHARE * len(ranked))]
        chosen.update(dict.fromkeys(take_words(ranked, words * size / max(sum(sizes), 1))))
    size = sum(map(count_words, chosen))
    print(f"Kept the {size:,} words whose trees are least sure.", flush=True)
    return Random(seed).sample(list(chosen), len(chosen))


def _doubts(nlp: Language, paragraphs: Iterable[str]) -> Iterator[tuple[str, float]]:
    """Each sentence, with the errors that are expected of each word's head and entity."""
    for doc in nlp.pipe(paragraphs):
        for sentence in doc.sents:
            known = [value for token in sentence if (value := head_confidence(token)) is not None]
            if text := sentence.text.strip():
                entities = filter(None, (span._.get(ENTITY_CONFIDENCE) for span in sentence.ents))
                errors = len(known) - sum(known) + _ENTITY_WEIGHT * sum(1 - p for p in entities)
                yield text, errors / (len(known) + _SURE_WORDS)
