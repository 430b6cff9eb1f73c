"""Text that is already tokenized. Each sentence is a Passage that has a line for each word."""

import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import accumulate, groupby, pairwise

from spacy.tokens import Doc
from spacy.util import minibatch
from spacy.vocab import Vocab

from .._docs.typography import composed
from .._io.text_input import split_lines
from .passages import Passage

_MAX_WORDS = 20_000
# Not any whitespace: tokenizers write a no-break space inside a word.
_WORD = re.compile(r"[^ \t]+")


def read_given_words(chunks: Iterable[str], name: str, vertical: bool) -> Iterator[Passage]:
    lines = split_lines(chunks)
    for sentence in _vertical(lines, name) if vertical else map(_WORD.findall, lines):
        words = filter(None, (" ".join(word.replace("\0", " ").split()) for word in sentence))
        for number, some in enumerate(minibatch(words, _MAX_WORDS)):
            if number == 1:
                message = f"{name}: a sentence of over {_MAX_WORDS:,} words is cut into several"
                warnings.warn(message, stacklevel=1)
            forms = [composed(word) for word in some]
            starts = tuple(accumulate(len(form) + 1 for form in forms[:-1]))
            yield Passage(" ".join(forms), True, True, starts)


def given_words(passage: Passage) -> list[str]:
    bounds = pairwise([0, *passage.line_starts, len(passage.text) + 1])
    return [passage.text[start : end - 1] for start, end in bounds]


def words_as_doc(passage: Passage, vocab: Vocab) -> Doc:
    words = given_words(passage)
    return Doc(vocab, words, [True] * (len(words) - 1) + [False])


def _vertical(lines: Iterable[str], name: str) -> Iterator[Iterable[str]]:
    def checked() -> Iterator[str]:
        for number, line in enumerate(lines, 1):
            if "\t" in line.strip():
                raise ValueError(
                    f"{name}, line {number}: a tab, though vertical text has only a word to a "
                    "line; for a file with columns, give --input-format conllu"
                )
            yield line.strip()

    return (words for has_words, words in groupby(checked(), bool) if has_words)
