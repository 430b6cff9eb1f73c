"""From text to CoNLL-U without Docs, for a pipeline that has only our compiled components.

Making Docs and their vocabulary entries, and reading and writing them for each component, takes
longer than the fast parsers do.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, cast

import numpy as np
from spacy.language import Language
from spacy.pipeline import AttributeRuler
from spacy.strings import StringStore, get_string_id
from spacy.tokenizer import Tokenizer

from .._core.component import Component
from .._core.memory import release_free_memory
from .._docs.multiword import Multiword, show_true_forms
from .._docs.token_table import TokenTable
from .._parsers.base.parser import Parser
from .._parsers.neural.tok2vec import StateServer
from .._text.senter.senter import Senter
from .._text.tokenizer.rule_based import RuleTokenizer
from .._text.tokenizer.tokenizer import LearnedTokenizer
from .._text.tokenizer.words import WordKeys
from ..treebank._table_writer import TableWriter
from .given_words import given_words
from .inputs import Shard
from .passages import Passage, cut_long_runs
from .rule_tokens import RuleTokens

MAX_NEW_STRINGS = 90_000
_PACKAGE = __name__.partition(".")[0]
# What runs for Docs, and has no say in a table.
_DOC_METHODS = ("__call__", "pipe", "predict", "set_annotations")


def can_parse_directly(nlp: Language) -> bool:
    pipes = _working(nlp.pipeline)
    return (
        type(nlp.tokenizer) in (Tokenizer, RuleTokenizer, LearnedTokenizer)
        and all(_is_spacys(nlp, method) for method in ("make_doc", "pipe"))
        and any(isinstance(pipe, Parser) for pipe in pipes)
        and isinstance(pipes[0], Senter)
        # A parser's scorer is among those that are disabled.
        and all(map(_fills_tables, _working(nlp.components)))
    )


def _working(components: Iterable[tuple[str, object]]) -> list[object]:
    """Return the components but those that wait for a user's listeners or patterns."""

    def is_idle(pipe: Any) -> bool:
        if type(pipe) is AttributeRuler:
            return not any(entry["patterns"] for entry in pipe.patterns)
        return type(pipe) is StateServer and not pipe.listeners

    return [pipe for _, pipe in components if not is_idle(pipe)]


def _is_spacys(nlp: Language, method: str) -> bool:
    return getattr(getattr(nlp, method), "__func__", None) is getattr(Language, method)


def _fills_tables(pipe: object) -> bool:
    """A user's subclass may do anything to the Docs, in any method, so it must be given them."""
    return (
        isinstance(pipe, Component)
        and type(pipe).__module__.partition(".")[0] == _PACKAGE
        and not any(method in vars(pipe) for method in _DOC_METHODS)
        and pipe._fills_tables
    )


class _NewStrings(dict):
    """Stands before a StringStore, which takes longer to store a string and to give it back."""

    def __init__(self, known: StringStore) -> None:
        self._known = known

    def __missing__(self, key: int) -> str:
        return self._known[key]

    def add(self, string: str) -> int:
        self[key := get_string_id(string)] = string
        return key


class DirectParser:
    """It changes nothing in the pipeline, but that a tokenizer of spaCy's adds to its Vocab."""

    def __init__(self, nlp: Language) -> None:
        self._tokenizer: Any = nlp.tokenizer
        self._pipes: list[Any] = _working(nlp.pipeline)
        self._rules = RuleTokens(nlp.tokenizer) if isinstance(nlp.tokenizer, Tokenizer) else None
        self._vocab = nlp.vocab
        self._forget_words()

    def _forget_words(self) -> None:
        """New words go to a store of its own if they can, which is far cheaper to renew."""
        known = self._vocab.strings
        self._strings = cast(StringStore, known if self._rules else _NewStrings(known))
        self._keys, self._writer = WordKeys(self._strings), TableWriter(self._strings)

    def to_conllu(self, shard: Shard, openings: Sequence[str], comment: str) -> bytes:
        """Each passage begins with its opening lines, and each sentence with those of `comment`."""
        spaces = [passage.space_after for passage in shard.passages]
        table = self.parse(shard)
        return self._writer.write(table, openings, spaces, comment)

    def parse(self, shard: Shard) -> TokenTable:
        if not self._rules and len(self._strings) > MAX_NEW_STRINGS:
            self._forget_words()
            release_free_memory()
        table = self._read_table(shard)
        for pipe in self._pipes:
            pipe._fill_table(table)
        return table

    def _read_table(self, shard: Shard) -> TokenTable:
        passages = shard.passages
        entries: list[list[Any]] = []
        if shard.format.gives_words:
            rows, offsets = self._read_given_words(passages)
        elif self._rules:
            parts = [list(cut_long_runs(passage.text)) for passage in passages]
            rows, offsets = self._rules.read([part for some in parts for part in some])
            offsets = offsets[[0, *accumulate(map(len, parts))]]
        else:
            cuts = [self._tokenizer._cut(passage.text) for passage in passages]
            rows, offsets = self._keys.read(cuts), np.cumsum([0, *map(len, cuts)])
            entries = [cut.multiwords for cut in cuts]
        forms, spaces, lengths = rows.T
        table = TokenTable(self._strings, offsets, forms, spaces.astype(np.uint64))
        characters = np.append(0, np.cumsum(lengths + spaces, dtype=np.intp))
        firsts = characters[offsets].tolist()
        found = [(first + at, e) for first, some in zip(firsts, entries) for at, _, e in some]
        tokens = characters.searchsorted([at for at, _ in found]).tolist()
        for token, (_, entry) in zip(tokens, found):
            table.multiwords.append(Multiword(token, entry[0], entry[1:]))
            show_true_forms(table.multiwords[-1], table.columns, self._strings)
        if shard.format.gives_sentences:
            table.write("SENT_START", np.full(len(forms), -1), overwrite=False)
        else:
            lines = [first + at for first, item in zip(firsts, passages) for at in item.line_starts]
            table.line_starts = characters.searchsorted(lines)
        cells = [first + at for first, item in zip(firsts, passages) for at in item.cell_starts]
        table.cell_starts = characters.searchsorted(cells)
        return table

    def _read_given_words(self, passages: list[Passage]) -> tuple[np.ndarray, np.ndarray]:
        sentences, add = list(map(given_words, passages)), self._strings.add
        offsets = np.cumsum([0, *map(len, sentences)])
        words = [word for sentence in sentences for word in sentence]
        rows = np.array([(add(word), 1, len(word)) for word in words], dtype=np.uint64)
        rows[offsets[1:] - 1, 1] = 0
        return rows, offsets
