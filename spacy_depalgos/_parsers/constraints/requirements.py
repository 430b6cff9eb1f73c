"""What a user requires of a tree. bound.py has how a parser obeys."""

from spacy.tokens import Doc, Span, Token

from . import stored as stored_constraints
from .stored import ANY, Stored


class Constraints:
    """The constraints on a Doc, to set before it is parsed. Each method returns `self`.

    Words are tokens or indices into the Doc. A word that heads itself is the root.
    """

    def __init__(self, doc: Doc) -> None:
        self._doc = doc

    def fix(
        self, child: Token | int, head: Token | int | None = None, label: str | None = None
    ) -> "Constraints":
        """Require the word to have this head, this label, or both."""
        return self._add_arc("fix", child, head, label)

    def forbid(
        self, child: Token | int, head: Token | int | None = None, label: str | None = None
    ) -> "Constraints":
        """Rule out this head, this label or, if both are given, the two together."""
        return self._add_arc("forbid", child, head, label)

    def subtree(self, span: Span) -> "Constraints":
        """Require the span to be one word with all its descendants."""
        if span.doc is not self._doc or not len(span):
            raise ValueError("A subtree constraint needs a span of this Doc that is not empty.")
        return self._add(Stored("subtree", span.start, span.end, ""))

    def clear(self) -> "Constraints":
        stored_constraints.clear(self._doc)
        return self

    def _add_arc(
        self, kind: str, child: Token | int, head: Token | int | None, label: str | None
    ) -> "Constraints":
        if head is None and not label:
            raise ValueError(f"`{kind}` needs a head, a label or both.")
        head_index = ANY if head is None else self._index(head)
        return self._add(Stored(kind, self._index(child), head_index, label or ""))

    def _index(self, word: Token | int) -> int:
        index = word.i if isinstance(word, Token) else int(word)
        if not 0 <= index < len(self._doc) or isinstance(word, Token) and word.doc is not self._doc:
            raise ValueError(f"The constraint names token {index}, which is not in this Doc.")
        return index

    def _add(self, rule: Stored) -> "Constraints":
        stored_constraints.store(self._doc, rule)
        return self
