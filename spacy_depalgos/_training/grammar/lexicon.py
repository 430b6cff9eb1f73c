"""The stage that makes a language's lexicon from its dictionary and its grammar."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..._io.outputs import atomic_write
from ..._text.word_counts import count_words, in_lower_case, read_whole_words
from ..recipe.stages import Stage
from .dictionaries import Reading, read_dictionary
from .grammar import Grammar

# They take about four bytes each in a lemmatizer.
_MAX_FORMS, _MAX_LEMMAS = 220_000, 110_000


@dataclass(frozen=True, kw_only=True)
class WriteLexicon(Stage):
    """Lines of a lemma, a form and its tags. The forms that the `raw` text has come first, then
    those of its commonest lemmas."""

    grammar: Path
    dictionary: Path | str
    raw: Path | None

    def run(self) -> None:
        grammar = Grammar.read(self.grammar)
        text = read_whole_words(self.raw) if self.raw else ()
        counts = in_lower_case(count_words(text, with_parts=True).items())
        own = [Reading(lemma, f) for lemma, forms in grammar.words.items() for f in forms.split()]
        known = {reading.form for reading in own}
        others = (
            r for r in read_dictionary(self.dictionary, grammar) if r.pos or r.form not in known
        )
        with atomic_write(self.output) as file:
            for lemma, form, *tags in [*own, *_commonest(others, counts)]:
                file.write(f"{lemma}\t{form}\t{';'.join(filter(None, tags))}\n".encode())


def _commonest(readings: Iterable[Reading], counts: Counter[str]) -> Iterator[Reading]:
    by_lemma = defaultdict[str, list[Reading]](list)
    for reading in readings:
        by_lemma[reading.lemma].append(reading)
    forms = {lemma: {r.form.lower() for r in some} for lemma, some in by_lemma.items()}
    # By the number of its forms in the text, since one of them may belong to a commoner word.
    uses = {lemma: sum(counts[form].bit_length() for form in forms[lemma]) for lemma in forms}
    ranked = sorted(forms, key=lambda lemma: (-uses[lemma], -len(forms[lemma]), lemma))
    room = _MAX_FORMS - len(counts.keys() & set().union(*forms.values()))
    for lemma in ranked[:_MAX_LEMMAS]:
        room -= sum(form not in counts for form in forms[lemma])
        for reading in sorted(by_lemma[lemma]):
            if room > 0 or reading.form == lemma or reading.form.lower() in counts:
                yield reading


def read_readings(lexicon: Path) -> Iterator[Reading]:
    """Read the stage's output."""
    for line in lexicon.read_text("utf-8").splitlines():
        lemma, form, tags = line.split("\t")
        yield Reading(lemma, form, *tags.split(";"))
