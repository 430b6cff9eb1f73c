"""spaCy's rule-based tokenizer, in linear time on a long run of symbols."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import Any

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc
from spacy.util import registry

from ..graphemes import clusters

CACHE_ENTRIES = 200_000  # spaCy's default of 10,000 is full after a few pages.
_LONG_TEXT, _COMMON_COUNT = 50_000, 3
# spaCy takes one affix off a run at a time, and each time reads all that is left of it.
_SUFFIX_WINDOW = 32
_LONGEST_RUN = 4000
_LONG_RUN = re.compile(rf"(?<!\S)\S{{{_LONGEST_RUN + 1},}}")


class RuleTokenizer(Tokenizer):
    def __init__(self, *arguments: object, **options: object) -> None:
        super().__init__(*arguments, **options)
        self.max_cache_size = CACHE_ENTRIES

    def __call__(self, text: str) -> Doc:
        if len(text) > _LONG_TEXT:
            self._remember_runs(text)
        runs = _LONG_RUN.finditer(text) if len(text) > _LONGEST_RUN else ()
        if not (cuts := [cut for run in runs for cut in _cuts(run)]):
            return super().__call__(text)
        parts = [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]
        return join_parts([Tokenizer.__call__(self, part) for part in parts])

    def _remember_runs(self, text: str) -> None:
        """spaCy adds nothing more of a text to its cache once it has met a special case there."""
        for run, count in Counter(text.split()).items():
            if count >= _COMMON_COUNT and len(run) <= _LONGEST_RUN:
                super().__call__(run)

    def find_suffix(self, string: str) -> int:
        search: Any = self.suffix_search
        start = len(string) - _SUFFIX_WINDOW
        if start > 0 and isinstance(getattr(search, "__self__", None), re.Pattern):
            match = search(string, start)
            size = len(match[0]) if match else 0
            # One that fills half the window may be the end of a longer one.
            if size < _SUFFIX_WINDOW // 2:
                return size
        return super().find_suffix(string)


def _cuts(run: re.Match[str]) -> Iterator[int]:
    """Before a symbol, and never inside a grapheme cluster."""
    last = at = run.start()
    for cluster in clusters(run[0]):
        if at - last >= _LONGEST_RUN and not cluster[0].isalnum():
            yield (last := at)
        at += len(cluster)


def join_parts(parts: list[Doc]) -> Doc:
    """One Doc from those of the parts of a text."""
    if len(parts) == 1:
        return parts[0]
    doc = Doc.from_docs(parts, ensure_whitespace=False)
    # A part's first token counts as a sentence's, which is for the pipeline to decide.
    for first in accumulate(map(len, parts[:-1])):
        doc[first].is_sent_start = None
    return doc


@registry.tokenizers("spacy_depalgos.RuleTokenizer.v1")
def create_rule_tokenizer() -> Callable[[Language], Tokenizer]:
    """The language's own rules, as `spacy.Tokenizer.v1` has them."""

    def build(nlp: Language) -> Tokenizer:
        stock = registry.tokenizers.get("spacy.Tokenizer.v1")()(nlp)
        return RuleTokenizer(*stock.__reduce__()[1])

    return build
