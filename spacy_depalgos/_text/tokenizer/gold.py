"""What the tokenizer learns from: the text of gold Docs, and where it is cut."""

import re
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacy.tokens import Doc

from ..._core.conventions import GOLD_MULTIWORDS_KEY
from ..._core.multiword import find_multiwords, true_form
from ..._core.typography import plain_form
from .decoder import GAPS
from .multiwords import cut_among

_UNSPACED_SCRIPTS = (
    *("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH"),
    *("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN"),
)
_RUN = re.compile(r"\S+")
_NONE, _TOKEN, _WORD = (bytes([GAPS[name]]) for name in ("none", "token", "word"))


class GoldToken(NamedTuple):
    text: str
    forms: tuple[str, ...]
    space_after: bool


class Run(NamedTuple):
    """Text between spaces, with the gap before each of its characters."""

    text: str
    gaps: bytes
    previous: str
    following: str


class GoldText:
    """
    runs:      every run of the text
    lines:     each Doc's tokens, cut at their spaces too, with the gap before each part
    words:     every word as the text spells it, in its parts between spaces
    tokens:    how often each token had each list of forms
    ambiguous: the runs that are cut in more than one way
    """

    def __init__(self, docs: Sequence[Doc]) -> None:
        texts = [tokens for doc in docs if (tokens := list(_tokens(doc)))]
        if not texts:
            raise ValueError(
                "The learned tokenizer found no gold words. Pass examples to "
                "nlp.initialize(get_examples), or set `paths.train` to a treebank."
            )
        if _lacks_spacing(texts):
            warnings.warn(
                "The training data has a space after every token: it has no SpaceAfter=No, and no "
                "`# text` that differs. The tokenizer also learns from a copy that has no space "
                "inside brackets and quotes, before other punctuation, or between the characters "
                "of scripts that are written without spaces.",
                stacklevel=1,
            )
            texts += map(_closed_up, texts.copy())
        self.runs: list[Run] = []
        self.lines: list[tuple[list[str], bytes]] = []
        self.words: list[list[str]] = []
        self.tokens = Counter(token[:2] for tokens in texts for token in tokens)
        for tokens in texts:
            self._add(tokens)
        ways = defaultdict(set)
        for run in self.runs:
            ways[plain_form(run.text).lower()].add(run.gaps)
        self.ambiguous = {text for text, gaps in ways.items() if len(gaps) > 1}

    def _add(self, tokens: list[GoldToken]) -> None:
        text, gaps, parts, part_gaps = [], [], [], []
        for token in tokens:
            fits = 1 < len(token.forms) <= len(token.text) and len(token.text.split()) == 1
            pieces = cut_among(token.text, token.forms) if fits else [token.text]
            for piece, gap in zip(pieces, [_TOKEN, *[_WORD] * len(pieces)]):
                self.words.append(piece.split())
                parts += self.words[-1]
                part_gaps.append(_TOKEN + _NONE * (len(self.words[-1]) - 1))
                gaps.append(gap + _NONE * (len(piece) - 1))
            text.append(token.text + " " * token.space_after)
            gaps.append(_TOKEN * token.space_after)
        self.lines.append((parts, b"".join(part_gaps)))
        all_gaps, matches = b"".join(gaps), list(_RUN.finditer("".join(text)))
        runs = ["", *(match[0] for match in matches), ""]
        for match, previous, following in zip(matches, runs, runs[2:]):
            own = _TOKEN + all_gaps[match.start() + 1 : match.end()]
            self.runs.append(Run(match[0], own, previous, following))


def natural_text(docs: Sequence[Doc]) -> str:
    """The gold Docs' text, a paragraph for each; by our rule if they say nothing about spaces."""
    texts = [tokens for doc in docs if (tokens := list(_tokens(doc)))]
    texts = list(map(_closed_up, texts)) if _lacks_spacing(texts) else texts
    return "\n\n".join("".join(t.text + " " * t.space_after for t in tokens) for tokens in texts)


def _lacks_spacing(texts: list[list[GoldToken]]) -> bool:
    return all(token.space_after for tokens in texts for token in tokens[:-1])


def _tokens(doc: Doc) -> Iterator[GoldToken]:
    """A treebank's Doc has the true forms as its tokens, and one of our own has pieces."""
    multiwords = {
        start: (end, text) for start, end, text in doc.user_data.get(GOLD_MULTIWORDS_KEY, ())
    }
    own = {found.start: (found.end, found.text) for found in find_multiwords(doc)}
    tokens, start = list(doc), 0
    while start < len(tokens):
        end, text = own.get(start) or multiwords.get(start) or (start + 1, tokens[start].text)
        forms = tuple(true_form(t) if start in own else t.text for t in tokens[start:end])
        last, beyond = tokens[start:end][-1], tokens[end : end + 1]
        if not text.isspace():
            spaced = last.whitespace_ or last.is_space or any(token.is_space for token in beyond)
            yield GoldToken(text, forms, bool(spaced))
        start = end


def _closed_up(tokens: list[GoldToken]) -> list[GoldToken]:
    """The rule for data that says nothing about spaces. Straight quotes open and close in turn."""
    closed, quotes = [], 0
    for token, following in zip(tokens, tokens[1:]):
        left, right = token.text[-1], following.text[0]
        quotes += token.text == '"'
        opens = unicodedata.category(left) in ("Ps", "Pi") or (left == '"' and quotes % 2)
        is_mark = unicodedata.category(right) in ("Pe", "Pf", "Po") and right not in "&/#@¿¡"
        closes = quotes % 2 if right == '"' else is_mark
        glued = opens or closes or _is_unspaced(left) or _is_unspaced(right)
        closed.append(token._replace(space_after=not glued))
    return [*closed, tokens[-1]]


def _is_unspaced(character: str) -> bool:
    return unicodedata.name(character, "").startswith(_UNSPACED_SCRIPTS)
