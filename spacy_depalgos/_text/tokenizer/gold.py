"""What the tokenizer learns from: the text of gold Docs, and where it is cut."""

import re
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spacy.symbols import PRON
from spacy.tokens import Doc

from ..._docs.contractions import expanded
from ..._docs.conventions import GOLD_MULTIWORDS_KEY
from ..._docs.multiword import find_multiwords, true_form
from ..._docs.typography import plain_form
from .alignment import align
from .decoder import GAPS

_UNSPACED_SCRIPTS = (
    *("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC", "FULLWIDTH"),
    *("THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN"),
)
_SENTENCE_END_WEIGHT = 0.2  # as evidence that a word is no abbreviation
_FEWEST_SLIPS = 5
_UNSPACED_SHARE = 0.2
_FEWEST_ORDINALS = 200
_RUN, _SHORT_NUMBER = re.compile(r"\S+"), re.compile(r"\d{1,3}\.")
_NONE, _TOKEN, _WORD = (bytes([GAPS[name]]) for name in ("none", "token", "word"))


class GoldToken(NamedTuple):
    text: str
    forms: tuple[str, ...]
    space_after: bool
    ends_in_typo: bool = False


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
    in_order:  the treebank's tokens
    pronouns:  its words with that tag, in lower case
    tokens:    how often each token had each list of forms
    abbreviations: any that plain text has shown
    ambiguous: the runs that are cut in more than one way, but for words that end in a full stop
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
        texts = _without_slips(texts)
        self.runs: list[Run] = []
        self.lines: list[tuple[list[str], bytes]] = []
        self.words: list[list[str]] = []
        self.tokens = Counter[tuple[str, tuple[str, ...]]]()
        self._segments: dict[tuple[str, tuple[str, ...]], Sequence[str]] = {}
        self.abbreviations: list[str] = []
        self.in_order = [token for tokens in texts for token in tokens]
        self.pronouns = {t.text.lower() for doc in docs for t in doc if t.pos == PRON}
        for tokens in texts:
            self.add(tokens)
        # Some treebanks take the dot off an abbreviation that ends a sentence. It stays on here,
        # so that "p.m." is the same token wherever it stands.
        self._dots = _count_dots(self.runs)
        ordinals = _find_ordinals(self.runs)
        kept = {text for text, votes in self._dots.items() if votes > 0} - ordinals
        self.runs = [r._replace(gaps=_uncut(r.text)) if r.text in kept else r for r in self.runs]
        ways = defaultdict(set)
        for run in self.runs:
            if not run.text.endswith("."):
                ways[plain_form(run.text).lower()].add(run.gaps)
        self.ambiguous = {text for text, gaps in ways.items() if len(gaps) > 1} | ordinals

    @property
    def is_unspaced(self) -> bool:
        """Whether many tokens begin between two letters, as in Chinese."""
        cuts = sum(
            gap == GAPS["token"] and run.text[at - 1 : at + 1].isalpha()
            for run in self.runs
            for at, gap in enumerate(run.gaps[1:], 1)
        )
        return cuts > _UNSPACED_SHARE * len(self.words)

    def accepted(self, abbreviations: Sequence[str]) -> list[str]:
        """Those that the text does not cut; none, unless it keeps most of those that it has."""
        votes = [self._dots.get(text, 0) for text in abbreviations]
        if sum(vote > 0 for vote in votes) < sum(vote < 0 for vote in votes):
            return []
        return [text for text, vote in zip(abbreviations, votes) if vote > -1]

    def add(self, tokens: list[GoldToken]) -> None:
        self.tokens.update(token[:2] for token in tokens)
        text, gaps, parts, part_gaps = [], [], [], []
        for token in tokens:
            if (segments := self._segments.get(token[:2])) is None:
                segments = self._segments[token[:2]] = align(*token[:2])[0]
            for segment, gap in zip(segments, [_TOKEN, *[_WORD] * len(segments)]):
                self.words.append(segment.split())
                parts += self.words[-1]
                part_gaps.append(_TOKEN + _NONE * (len(self.words[-1]) - 1))
                gaps.append(gap + _NONE * (len(segment) - 1))
            text.append(token.text + " " * token.space_after)
            gaps.append(_TOKEN * token.space_after)
        self.lines.append((parts, b"".join(part_gaps)))
        all_gaps, matches = b"".join(gaps), list(_RUN.finditer("".join(text)))
        runs = ["", *(match[0] for match in matches), ""]
        for match, previous, following in zip(matches, runs, runs[2:]):
            own = _TOKEN + all_gaps[match.start() + 1 : match.end()]
            self.runs.append(Run(match[0], own, previous, following))


def _without_slips(texts: list[list[GoldToken]]) -> list[list[GoldToken]]:
    """A treebank cuts "horses" in two where its writer meant "horse's". Unless that slip is common,
    the next text with that word will mean it as it is spelled."""
    counts = Counter(
        token.text.lower()
        for tokens in texts
        for token in tokens
        if token.ends_in_typo and len(token.forms[-1]) == 1 and len(token.text) > 2
    )
    rare = {text for text, count in counts.items() if count < _FEWEST_SLIPS}

    def as_spelled(token: GoldToken) -> GoldToken:
        is_slip = token.ends_in_typo and token.text.lower() in rare
        return token._replace(forms=(token.text,)) if is_slip else token

    return [list(map(as_spelled, tokens)) for tokens in texts]


def _count_dots(runs: list[Run]) -> dict[str, float]:
    """For each run that ends in a dot: how much more often it is one token than not."""
    votes: dict[str, float] = defaultdict(float)
    for run in runs:
        if len(run.text) > 1 and run.text.endswith("."):
            if run.gaps != _uncut(run.text):
                votes[run.text] -= 1 if run.following[:1].islower() else _SENTENCE_END_WEIGHT
            elif not run.following[:1].isdigit():
                votes[run.text] += 1
    return dict(votes)


def _find_ordinals(runs: list[Run]) -> set[str]:
    """Numbers with a dot, if that often makes an ordinal and often ends a sentence."""
    numbers = [run for run in runs if _SHORT_NUMBER.fullmatch(run.text)]
    whole = sum(run.gaps == _uncut(run.text) for run in numbers)
    is_ambiguous = min(whole, len(numbers) - whole) >= _FEWEST_ORDINALS
    return {run.text for run in numbers} if is_ambiguous else set()


def _uncut(text: str) -> bytes:
    return _TOKEN + _NONE * (len(text) - 1)


def natural_text(docs: Sequence[Doc]) -> str:
    """The gold Docs' text, a paragraph for each; by our rule if they say nothing about spaces."""
    texts = [tokens for doc in docs if (tokens := list(_tokens(doc)))]
    texts = list(map(_closed_up, texts)) if _lacks_spacing(texts) else texts
    return "\n\n".join("".join(t.text + " " * t.space_after for t in tokens) for tokens in texts)


def _lacks_spacing(texts: list[list[GoldToken]]) -> bool:
    return all(token.space_after for tokens in texts for token in tokens[:-1])


def _tokens(doc: Doc) -> Iterator[GoldToken]:
    """A treebank's Doc has the true forms as its tokens, and one of our own has segments."""
    doc = expanded(doc)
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
            yield GoldToken(text, forms, bool(spaced), end - start > 1 and "Typo=Yes" in last.morph)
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
