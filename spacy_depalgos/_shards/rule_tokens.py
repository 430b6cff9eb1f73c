"""The tokens that spaCy's rule-based Tokenizer gives, without its Docs and vocabulary entries.

This follows its documented algorithm, with its rules. Each run between spaces is cut once, and a
text is the sum of its runs, but for the special cases that are then matched across tokens.
"""

import struct
from collections.abc import Container, Iterator, Sequence
from typing import Any

import numpy as np
from spacy.attrs import ORTH, intify_attrs
from spacy.tokenizer import Tokenizer

from .._core.memo import Memo

_ROW = struct.Struct("=3Q")
_KEY, _SPACE = 0, 1
_NO_SPACE, _FROM_SPACE, _FROM_LENGTH = bytes(8), 16, 8  # counted from the end of a row
_MOST_RUNS = 250_000
_MIX = np.uint64(0x9E3779B97F4A7C15)


class RuleTokens:
    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer: Any = tokenizer
        self._strings = tokenizer.vocab.strings
        self._specials = {
            text: [_orth(token) for token in rule]
            for text, rule in (self._tokenizer.rules or {}).items()
        }
        self._runs = Memo(self._cut_run)
        self._patterns = {pattern for text in self._specials if (pattern := self._pattern(text))}
        self._sizes = sorted({len(pattern) for pattern in self._patterns})
        self._singles = np.array([p[0] for p in self._patterns if len(p) == 1], dtype=np.uint64)
        pairs = np.array([p[:2] for p in self._patterns if len(p) > 1], dtype=np.uint64)
        self._pairs = _mix(*pairs.reshape(-1, 2).T)

    def read(self, texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """The ORTH, SPACY and LENGTH of all tokens as uint64 [tokens, 3], and each text's first
        token and the end. A text starts with a word, and has no whitespace but single spaces."""
        if len(self._runs) > _MOST_RUNS:
            self._runs.clear()
        look_up = self._runs.__getitem__
        packed = [b"".join(map(look_up, text.split())) for text in texts]
        offsets = np.cumsum([0, *map(len, packed)]) // _ROW.size
        rows = _as_rows(bytearray().join(packed))
        rows[offsets[1:] - 1, _SPACE] = [text.endswith(" ") for text in texts]
        return self._apply_specials(rows, offsets)

    def _cut_run(self, run: str) -> bytes:
        runs = self._runs
        before, stem, after = self._strip_affixes(run, self._specials, runs)
        # What is left would be cut alike on its own, so "dog," and "dog" share most of their work.
        if (rows := runs.get(stem)) is None:
            words = self._specials.get(stem) or self._split_infixes(stem)
            if not words:
                return self._pack([*before, *after], True)
            rows = runs[stem] = self._pack(words, True)
        if after:
            rows = rows[:-_FROM_SPACE] + _NO_SPACE + rows[-_FROM_LENGTH:] + self._pack(after, True)
        return self._pack(before, False) + rows if before else rows

    def _pack(self, words: list[str], space_after: bool) -> bytes:
        add, last = self._strings.add, words[-1]
        rows = _ROW.pack(add(last), space_after, len(last))
        if len(words) == 1:
            return rows
        return b"".join([_ROW.pack(add(word), 0, len(word)) for word in words[:-1]]) + rows

    def _strip_affixes(
        self, text: str, specials: Container[str], known: Container[str]
    ) -> tuple[list[str], str, list[str]]:
        """The prefixes, the rest and the suffixes. It stops early at a rest that is `known`."""
        tokenizer = self._tokenizer
        before: list[str] = []
        after: list[str] = []
        while text and text not in known and text not in specials:
            if tokenizer.token_match and tokenizer.token_match(text):
                break
            start = tokenizer.find_prefix(text)
            if start and text[start:] in specials:
                before.append(text[:start])
                text = text[start:]
                break
            end = len(text) - tokenizer.find_suffix(text[start:])
            if end < len(text) and text[:end] in specials:
                start = 0
            if not start and end == len(text):
                break
            if start > 0:
                before.append(text[:start])
            if end < len(text):
                after.append(text[end:])
            text = text[start:end]
        return before, text, after[::-1]

    def _split_infixes(self, stem: str) -> list[str]:
        tokenizer = self._tokenizer
        infixes = stem and tokenizer.find_infix(stem)
        if not infixes or any(m and m(stem) for m in (tokenizer.token_match, tokenizer.url_match)):
            return [stem] if stem else []
        words, start = [], 0
        for infix in infixes:
            if infix.start():
                words += [stem[start : infix.start()], stem[infix.start() : infix.end()]]
                start = infix.end()
        return [word for word in (*words, stem[start:]) if word]

    def _pattern(self, special: str) -> tuple[int, ...]:
        """The tokens that the other rules make of a special case, if it may be among them."""
        tokenizer = self._tokenizer
        finders = (tokenizer.find_prefix, tokenizer.find_infix, tokenizer.find_suffix)
        if tokenizer.faster_heuristics and not (" " in special or any(f(special) for f in finders)):
            return ()
        if special != " ".join(special.split()):
            return ()
        words = []
        for run in special.split():
            before, stem, after = self._strip_affixes(run, (), ())
            words += [*before, *self._split_infixes(stem), *after]
        return tuple(map(self._strings.add, words))

    def _apply_specials(
        self, rows: np.ndarray, offsets: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        parts, done, shifted = [], 0, offsets.copy()
        for start, end in self._choose_matches(rows[:, _KEY], offsets):
            tokens = rows[start:end].tolist()
            text = "".join(self._strings[key] + " " * space for key, space, _ in tokens)
            space_after = tokens[-1][_SPACE]
            if words := self._specials.get(text[:-1] if space_after else text):
                parts += [rows[done:start], _as_rows(self._pack(words, space_after))]
                shifted[offsets > start] += len(words) - (end - start)
                done = end
        return np.concatenate([*parts, rows[done:]]), shifted

    def _choose_matches(self, keys: np.ndarray, offsets: np.ndarray) -> list[tuple[int, int]]:
        """Longer matches come first, and even one that loses keeps others off its tokens."""
        chosen, seen = [], set[int]()
        for start, end in sorted(self._matches(keys, offsets), key=lambda m: (m[0] - m[1], m[0])):
            if start not in seen and end - 1 not in seen:
                chosen.append((start, end))
            seen.update(range(start, end))
        return sorted(chosen)

    def _matches(self, keys: np.ndarray, offsets: np.ndarray) -> Iterator[tuple[int, int]]:
        may_start = np.isin(keys, self._singles)
        may_start[:-1] |= np.isin(_mix(keys[:-1], keys[1:]), self._pairs)
        starts = np.flatnonzero(may_start)
        limits = offsets[offsets.searchsorted(starts, "right")]
        for start, limit in zip(starts.tolist(), limits.tolist()):
            ahead = tuple(keys[start : min(limit, start + self._sizes[-1])].tolist())
            for size in self._sizes:
                if size <= len(ahead) and ahead[:size] in self._patterns:
                    yield start, start + size


def _orth(token: dict[Any, str]) -> str:
    return token[ORTH] if ORTH in token else intify_attrs(token, _do_deprecated=True)[ORTH]


def _as_rows(packed: bytes | bytearray) -> np.ndarray:
    return np.frombuffer(packed, dtype=np.uint64).reshape(-1, 3)


def _mix(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first * _MIX + second
