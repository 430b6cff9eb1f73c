"""The true forms of a multiword token's words, given the pieces that its text was cut into.

The tables are in lower case, with plain typography.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from os.path import commonprefix
from typing import Any

from ..._docs.typography import composed, plain_form
from ..graphemes import clusters
from .alignment import align, share_out
from .hosts import Hosts

_LONGEST_ENDING = 4
_SHORTEST_STEM = 3

# The text of each word, and (text, *forms) if they are a multiword token.
Expansion = tuple[Sequence[str], tuple[str, ...] | None]
# How many characters to drop from a piece's end, what to add there, and any further words.
Edit = tuple[int, Sequence[str]]


class MultiwordEdits:
    """Makes each word from its own piece, and adds the words that are not written, such as the
    Hebrew article after a preposition.

    whole: each piece's forms, for a known token's pieces joined by tabs, where edits would be wrong
    edits: for each of the `_contexts` of a piece
    short: the forms for a token that has one character too few to be cut
    infixes: for a last piece in which a pronoun stands before the verb's ending, those two
    hosts: the arguments of `Hosts`, for tokens that the classifier has left whole
    """

    def __init__(
        self,
        whole: dict[str, list[list[str]]],
        edits: dict[str, Edit],
        short: dict[str, list[str]],
        infixes: dict[str, list[str]] | None = None,
        hosts: dict[str, Any] | None = None,
    ) -> None:
        self.hosts = Hosts(**hosts) if hosts else None
        self.infixes = {key: _texts(parts, 2) for key, parts in (infixes or {}).items()}
        self.whole = {
            key: [_texts(forms, len(forms) or 1) for forms in groups]
            for key, groups in whole.items()
            if len(groups) == key.count("\t") + 1
        }
        self.edits: dict[str, Edit] = {
            key: (int(drop), [str(added), *_texts(more, len(more))])
            for key, (drop, (added, *more)) in edits.items()
        }
        self.short = {key: _texts(forms, len(key) + 1) for key, forms in short.items()}

    @classmethod
    def count(cls, tokens: Counter[tuple[str, tuple[str, ...]]]) -> "MultiwordEdits":
        """`tokens` counts each token's text with its forms, for tokens of one word too."""
        by_pieces: dict[tuple[str, ...], Counter] = defaultdict(Counter)
        by_text: dict[str, Counter] = defaultdict(Counter)
        for (text, forms), count in tokens.items():
            by_text[_fold(text)][tuple(map(_fold, forms))] += count
            pieces, groups = align(text, forms)
            if len(pieces) > 1:
                folded = tuple(tuple(map(_fold, group)) for group in groups)
                by_pieces[tuple(map(_fold, pieces))][folded] += count
        usual = _commonest(by_pieces)
        short = {t: forms for t, forms in _commonest(by_text).items() if len(forms) == len(t) + 1}
        infixes = {pieces[1]: parts for pieces in usual if (parts := _infix(pieces, usual[pieces]))}
        plain = {pieces: groups for pieces, groups in usual.items() if pieces[-1] not in infixes}
        rules = cls({}, _learn_edits(plain), short, infixes)
        for known, its_groups in usual.items():
            if rules._edited(known) != (right := list(map(list, its_groups))):
                rules.whole["\t".join(known)] = right
        return rules

    @cached_property
    def respells(self) -> bool:
        """Whether a word's true form can be another than its own characters."""
        has_edits = any(edit != (0, [""]) for edit in self.edits.values())
        return bool(self.whole or self.short or self.infixes or self.hosts or has_edits)

    def expand(self, pieces: Sequence[str]) -> Expansion:
        text, folded = "".join(pieces), list(map(_fold, pieces))
        groups = self.whole.get("\t".join(folded)) or self._edited(folded)
        forms = [
            form
            for piece, (first, *more) in zip(pieces, groups)
            for form in (_cased(first, piece), *more)
        ]
        if len(text) > 1 and text.isupper():
            forms = [form.upper() for form in forms]
        if len(forms) == len(pieces):
            return pieces, (text, *forms)
        if len(forms) > len(clusters(text)):
            return pieces, (text, *pieces)
        return share_out(text, forms), (text, *forms)

    def expand_short(self, text: str) -> Expansion:
        forms = self.short.get(_fold(text))
        if forms is None or not len(composed(text)) == len(clusters(text)) == len(forms) - 1:
            return [text], None
        return clusters(text), (composed(text), _cased(forms[0], text), *forms[1:])

    def _edited(self, pieces: Sequence[str]) -> list[list[str]]:
        if len(pieces) == 2 and pieces[1] in self.infixes:
            pronoun, ending = self.infixes[pieces[1]]
            return [[pieces[0] + ending], [pronoun]]
        if self.hosts and pieces[0] in self.hosts.forms and self.hosts.detach("".join(pieces)):
            return [[self.hosts.forms[pieces[0]] or pieces[0]], *([piece] for piece in pieces[1:])]
        groups = []
        for index, piece in enumerate(pieces):
            edits = (self.edits.get(context) for context, _ in _contexts(pieces, index))
            drop, (added, *more) = next(filter(None, edits), (0, [""]))
            groups.append([piece[: len(piece) - drop] + added or piece, *more])
        return groups

    def to_dict(self) -> dict[str, Any]:
        tables = {name: getattr(self, name) for name in ("whole", "edits", "short", "infixes")}
        return {**tables, "hosts": self.hosts and self.hosts.to_dict()}


def _infix(pieces: Sequence[str], groups: Sequence[Sequence[str]]) -> list[str] | None:
    """As "dir" and "-lhe-ia" are "diria" and "lhe" in Portuguese."""
    match pieces[-1].split("-"), groups:
        case ["", pronoun, ending], [[verb], [last]] if (verb, last) == (
            pieces[0] + ending,
            pronoun,
        ):
            return [pronoun, ending]
    return None


def _contexts(pieces: Sequence[str], index: int) -> Iterator[tuple[str, int]]:
    """From the narrowest to the widest, each with how much of the piece's end it has read."""
    piece, following = pieces[index], pieces[index + 1 :]
    place = min(len(following), 2)
    own = f"{min(index, 1)}\t{piece}"
    if following:
        yield f"{own}\t{place}\t{following[0][-1]}", len(piece)
        yield f"{own}\t{place}\t{len(following[0]) >= _SHORTEST_STEM}", len(piece)
    yield f"{own}\t{min(place, 1)}", len(piece)
    for ending in _endings(piece[1:]):
        yield f"{min(place, 1)} {ending}", len(ending)


def _learn_edits(tokens: dict[tuple[str, ...], Sequence[Sequence[str]]]) -> dict[str, Edit]:
    """An edit needs two different tokens, unless it only trims its piece."""
    seen: dict[str, Counter] = defaultdict(Counter)
    for pieces, groups in tokens.items():
        for index, (piece, (form, *more)) in enumerate(zip(pieces, groups)):
            kept = len(commonprefix([piece, form]))
            for context, read in _contexts(pieces, index):
                is_whole = read == len(piece)
                if is_whole or (len(piece) - kept <= read and not more):
                    trims = is_whole and form in piece and form != piece and not more
                    seen[context][len(piece) - kept, (form[kept:], *more)] += 1 + trims
    best = {context: edits.most_common(1)[0] for context, edits in seen.items()}
    return {context: edit for context, (edit, count) in best.items() if count > 1}


class MultiwordForms:
    """What tokenizers of format 2 have in the place of `MultiwordEdits`.

    whole:   the forms for a token's pieces, joined by tabs, where the rules below would be wrong
    pieces:  the form of a piece that is not the first, such as a clitic
    endings: for the end of a first piece, how many characters to drop and what to add
    short:   the forms for a token that has one character too few to be cut
    """

    hosts = None

    def __init__(
        self,
        whole: dict[str, list[str]],
        pieces: dict[str, str],
        endings: dict[str, tuple[int, str]],
        short: dict[str, list[str]],
    ) -> None:
        self.whole = {key: _texts(forms, key.count("\t") + 1) for key, forms in whole.items()}
        self.pieces = dict(zip(pieces, _texts(pieces.values(), len(pieces))))
        self.endings = {key: (int(drop), str(added)) for key, (drop, added) in endings.items()}
        self.short = {key: _texts(forms, len(key) + 1) for key, forms in short.items()}

    @cached_property
    def respells(self) -> bool:
        return bool(self.whole or self.pieces or self.endings or self.short)

    def expand(self, pieces: Sequence[str]) -> Expansion:
        folded = list(map(_fold, pieces))
        forms = self.whole.get("\t".join(folded)) or self._by_rule(folded)
        return pieces, ("".join(pieces), *map(_cased, forms, pieces))

    def expand_short(self, text: str) -> Expansion:
        forms = self.short.get(_fold(text))
        if forms is None or len(text) > len(forms):
            return [text], None
        return list(text), (text, _cased(forms[0], text), *forms[1:])

    def _by_rule(self, pieces: Sequence[str]) -> list[str]:
        first, *others = pieces
        rules = (self.endings[ending] for ending in _endings(first) if ending in self.endings)
        drop, added = next(rules, (0, ""))
        form = first[: len(first) - drop] + added or first
        return [form, *(self.pieces.get(piece, piece) for piece in others)]

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("whole", "pieces", "endings", "short")}


def _fold(text: str) -> str:
    return plain_form(text).lower()


def _cased(form: str, piece: str) -> str:
    if form == _fold(piece):
        return piece
    if len(piece) > 1 and piece.isupper():
        return form.upper()
    return form[0].upper() + form[1:] if piece[0].isupper() else form


def _endings(piece: str) -> Iterator[str]:
    return (piece[-length:] for length in range(min(len(piece), _LONGEST_ENDING), 0, -1))


def _commonest(counters: dict[Any, Counter]) -> dict[Any, Any]:
    return {key: counter.most_common(1)[0][0] for key, counter in counters.items()}


def _texts(values: Iterable[Any], count: int) -> list[str]:
    texts = list(values)
    if len(texts) != count or not all(isinstance(text, str) and text for text in texts):
        raise ValueError("the forms of its multiword tokens are malformed")
    return texts
