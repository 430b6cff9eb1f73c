"""A labelled sentence whose words can be changed, added and removed, while its labels follow."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._docs.conventions import OUTSIDE
from ..._docs.soft_targets import renumbered
from ...treebank.sentence import EMPTY, Row, Sentence
from ..data.annotated import Annotated


@dataclass(eq=False, slots=True)
class Word:
    """A root is its own `head`, and a word whose head is unknown has none."""

    form: str
    labels: Row
    spaced: bool = True
    entity: tuple[int, str] = (OUTSIDE, "")
    head: "Word | None" = None


class Draft:
    def __init__(self, item: Annotated) -> None:
        rows, self._item = item.sentence.words, item
        self.words = [Word(row.form, row, row.space_after) for row in rows]
        self._numbers = {word: number for number, word in enumerate(self.words)}
        for word, head in zip(self.words, item.sentence.heads):
            word.head = None if head is None else self.words[head - 1] if head else word
        for word, entity in zip(self.words, item.entities):
            word.entity = entity

    def insert_mark(self, at: int, form: str, head: Word) -> Word:
        mark = Word(form, Row("", form, form, "PUNCT", deprel="punct"), head=head)
        self.words.insert(at, mark)
        return mark

    def remove(self, removed: Sequence[Word], heir: Word | None = None) -> None:
        """Their other children go to the `heir`. A space after one of them stays."""
        for word in removed:
            at = self.words.index(word)
            self.words[at - 1].spaced |= bool(at) and word.spaced
            del self.words[at]
        for word in self.words:
            word.head = heir if word.head in removed else word.head

    def annotated(self) -> Annotated:
        places = {word: at for at, word in enumerate(self.words)}
        rows = [
            word.labels._replace(
                id=str(at + 1),
                form=word.form,
                head=_head_column(word, places),
                deps=EMPTY,
                misc=EMPTY if word.spaced else "SpaceAfter=No",
            )
            for word, at in places.items()
        ]
        entities = [word.entity for word in self.words] if self._item.entities else ()
        moved = {number: places[word] for word, number in self._numbers.items() if word in places}
        return Annotated(Sentence([], rows), entities, renumbered(self._item.soft_targets, moved))


def _head_column(word: Word, places: dict[Word, int]) -> str:
    if word.head is None:
        return EMPTY
    return "0" if word.head is word else str(places[word.head] + 1)
