"""From text to CoNLL-U without Docs, for a pipeline that has only our compiled components.

Making Docs and their vocabulary entries, and reading and writing them for each component, takes
longer than the fast parsers do.
"""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from spacy.attrs import IS_PUNCT, IS_SPACE, LANG
from spacy.language import Language
from spacy.tokenizer import Tokenizer

from .._core.component import Component
from .._core.layout import offsets_of, read_attributes
from .._core.multiword import Multiword, show_true_forms
from .._core.token_table import TokenTable
from .._parsers.base.parser import Parser
from .._text.senter.senter import Senter
from .._text.tokenizer.tokenizer import LearnedTokenizer
from .._text.tokenizer.words import WordKeys
from ..treebank._table_writer import TableWriter
from .contents import tokenize_passages
from .inputs import Shard

# For each pipeline: the keys of the words that it has met, and its writer.
_CACHES: WeakKeyDictionary[Language, tuple[WordKeys, TableWriter]] = WeakKeyDictionary()


def can_parse_directly(nlp: Language) -> bool:
    pipes = [pipe for _, pipe in nlp.pipeline]
    return (
        type(nlp.tokenizer) in (Tokenizer, LearnedTokenizer)
        and any(isinstance(pipe, Parser) for pipe in pipes)
        and isinstance(pipes[0], Senter)
        # A parser's scorer is among those that are disabled.
        and all(isinstance(pipe, Component) and pipe._fills_tables for _, pipe in nlp.components)
    )


def parse_directly(shard: Shard, nlp: Language, openings: Sequence[str], comment: str) -> bytes:
    """Each passage begins with its opening lines, and each sentence with the line `comment`."""
    table, spaces = parse_into_table(shard, nlp), [item.space_after for item in shard.passages]
    return _CACHES[nlp][1].write(table, openings, spaces, comment)


def parse_into_table(shard: Shard, nlp: Language) -> TokenTable:
    """`nlp` must be the worker's own copy, because its vocabulary is cut down to what is needed."""
    vocab: Any = nlp.vocab
    if nlp not in _CACHES:
        _CACHES[nlp] = WordKeys(vocab.strings), TableWriter(vocab.strings)
        # spaCy works out some twenty attributes for each new word, and these components read two.
        getters = vocab.lex_attr_getters
        vocab.lex_attr_getters = {name: getters[name] for name in (IS_SPACE, IS_PUNCT, LANG)}
    table = _read_table(shard, nlp, _CACHES[nlp][0])
    pipes: list[Any] = [pipe for _, pipe in nlp.pipeline]
    for pipe in pipes:
        pipe._fill_table(table)
    return table


def _read_table(shard: Shard, nlp: Language, keys: WordKeys) -> TokenTable:
    passages, strings = shard.passages, nlp.vocab.strings
    entries: list[list[Any]] = []
    if isinstance(nlp.tokenizer, LearnedTokenizer) and not shard.format.gives_words:
        cuts = [nlp.tokenizer._cut(passage.text) for passage in passages]
        forms, spaces, lengths = keys.read(cuts).T
        offsets, entries = np.cumsum([0, *map(len, cuts)]), [cut.multiwords for cut in cuts]
    else:
        docs = tokenize_passages(shard, nlp)
        forms, spaces, lengths = read_attributes(docs, ("ORTH", "SPACY", "LENGTH")).values()
        offsets = offsets_of(docs)
    table = TokenTable(strings, offsets, forms, spaces.astype(np.uint64))
    characters = np.append(0, np.cumsum(lengths + spaces, dtype=np.intp))
    firsts = characters[offsets].tolist()
    found = [(first + at, entry) for first, some in zip(firsts, entries) for at, _, entry in some]
    for token, (_, entry) in zip(characters.searchsorted([at for at, _ in found]).tolist(), found):
        table.multiwords.append(Multiword(token, entry[0], entry[1:]))
        show_true_forms(table.multiwords[-1], table.columns, strings)
    if shard.format.gives_sentences:
        table.write("SENT_START", np.full(len(forms), -1), overwrite=False)
    else:
        lines = [first + at for first, item in zip(firsts, passages) for at in item.line_starts]
        table.line_starts = characters.searchsorted(lines)
    return table
