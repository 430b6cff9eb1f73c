"""Corpora of entities that each have types of their own, in one scheme that they can share."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import ClassVar

from spacy.language import Language
from spacy.tokens import Doc

from ..._docs.conventions import BEGINS, INSIDE, OR_TYPE, OUTSIDE
from ..._text.line_wraps import has_unspaced_script
from ...treebank.sentence import Sentence
from .annotated import Annotated, from_paragraphs, unlabelled
from .entity_records import Marked, read_marked_texts

_NAMES = {
    "PERSON": "person",
    "ORG": "organisation",
    **dict.fromkeys(("GPE", "LOC", "FAC"), "place"),
}


@dataclass(frozen=True)
class EntityScheme:
    """
    types:    for each of a corpus's types, the shared ones that it may stand for. An entity of any
              other type counts as not marked
    unmarked: the shared types that the corpus leaves out, always or at times
    """

    __pydantic_config__: ClassVar = {"extra": "forbid"}
    types: Mapping[str, Sequence[str]] = field(default_factory=dict)
    unmarked: Sequence[str] = ()


def read_entity_corpus(
    files: Iterable[Path],
    scheme: EntityScheme,
    tokenize: Callable[[str], Doc],
    treebank: Iterable[Annotated] = (),
) -> Iterator[Annotated]:
    """A sentence for each JSON record. One that the `treebank` has keeps its words and its tree."""
    trees = {_letters(item.sentence.text): item.sentence for item in treebank}
    for file in files:
        for _, text, marked in read_marked_texts(file, None, False):
            if (sentence := trees.get(_letters(text))) is None:
                sentence = _unlabelled(next(from_paragraphs([tokenize(text)])).sentence)
            if _letters(sentence.text) == _letters(text):
                yield Annotated(sentence, _word_entities(sentence, text, marked, scheme))


def names_f1(nlp: Language, file: Path, scheme: EntityScheme) -> float:
    """Return the F1 of people, organisations and places, in percent. An edge inside a written word
    counts as that word's, since particles and the halves of a contraction are not always tokens."""
    records, right, total = list(read_marked_texts(file, None, False)), 0, 0
    for (_, text, marked), doc in zip(records, nlp.pipe(text for _, text, _ in records)):
        gold = [(a, b, kind) for a, b, own in marked for kind in scheme.types.get(own, ())]
        found = [(span.start_char, span.end_char, span.label_) for span in doc.ents]
        wanted, given = (
            {(*_widened(text, start, end), _NAMES[k]) for start, end, k in some if k in _NAMES}
            for some in (gold, found)
        )
        right, total = right + 2 * len(wanted & given), total + len(wanted) + len(given)
    return 100 * right / max(total, 1)


def _widened(text: str, start: int, end: int) -> tuple[int, int]:
    def is_inside(at: int) -> bool:
        pair = text[at - 1 : at + 1] if 0 < at < len(text) else ""
        return pair.isalnum() and not has_unspaced_script(pair)

    while is_inside(start):
        start -= 1
    while is_inside(end):
        end += 1
    return start, end


def _unlabelled(sentence: Sentence) -> Sentence:
    return sentence.with_words(map(unlabelled, sentence.words))


def _word_entities(
    sentence: Sentence, text: str, marked: Marked, scheme: EntityScheme
) -> list[tuple[int, str]]:
    """An entity takes the whole of each token that it touches."""
    entities = [(OUTSIDE, _any_of(scheme.unmarked))] * len(sentence.words)
    tokens = sentence.tokens
    edges = [0, *accumulate(len(_letters(token.row.form)) for token in tokens)]
    for start, end, label in marked:
        first, last = len(_letters(text[:start])), len(_letters(text[:end]))
        touched = (t for t, a, b in zip(tokens, edges, edges[1:]) if a < last and first < b)
        words = [word for token in touched for word in range(token.start, token.end)]
        if label in scheme.types and all(entities[word][0] == OUTSIDE for word in words):
            for word in words:
                entities[word] = INSIDE if word > words[0] else BEGINS, _any_of(scheme.types[label])
    return entities


def _any_of(types: Sequence[str]) -> str:
    return "".join(name + OR_TYPE for name in types)


def _letters(text: str) -> str:
    return "".join(text.split())
