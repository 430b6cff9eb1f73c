"""`parse --offsets`: each token's place in the input, and the whitespace around it, in MISC."""

from collections.abc import Iterator, Sequence

from .._docs.typography import composed
from ..treebank._cells import UNDECODED, UNDECODED_MARK
from ..treebank._misc import escape
from ..treebank.sentence import EMPTY
from .originals import Cursor, Original, without_gaps

_RANK, _TEXT = "# nbest_rank = ", "# text = "
_NO_SPACE = "SpaceAfter=No"


def add_offsets(conllu: str, originals: Sequence[Original], name: str, *, is_alone: bool) -> str:
    """`conllu` was parsed from these passages. `is_alone` says that no other text will follow."""
    sentences = [sentence.split("\n") for sentence in conllu.split("\n\n")[:-1]]
    tokens = [list(_token_lines(lines)) for lines in sentences]
    is_copy = [_is_later_rank(lines) for lines in sentences]
    forms = [form for some, copy in zip(tokens, is_copy) if not copy for _, form in some]
    _check_spelling(forms, originals, name)
    places = _places(iter(forms), originals, is_alone)
    found: list[list[str]] = []
    for lines, some, copy in zip(sentences, tokens, is_copy):
        if not copy:
            found = [next(places) for _ in some]
        for (index, _), entries in zip(some, found):
            cells, _, misc = lines[index].rpartition("\t")
            kept = [entry for entry in misc.split("|") if entry not in (EMPTY, _NO_SPACE)]
            lines[index] = f"{cells}\t{'|'.join(kept + entries)}"
        _respace_text(lines, [form for _, form in some], found)
    return "".join("\n".join(lines) + "\n\n" for lines in sentences)


def _respace_text(lines: list[str], forms: list[str], entries: list[list[str]]) -> None:
    """A line wrap in Chinese is no space to the pipeline, but `# text` must agree with MISC."""
    text = "".join(form if _NO_SPACE in own else f"{form} " for form, own in zip(forms, entries))
    at = next(index for index, line in enumerate(lines) if line.startswith(_TEXT))
    lines[at] = _TEXT + text.rstrip()


def _is_later_rank(lines: list[str]) -> bool:
    return f"{_RANK}1" not in lines and any(line.startswith(_RANK) for line in lines)


def _token_lines(lines: list[str]) -> Iterator[tuple[int, str]]:
    """The index and form of each multiword token, and of each word outside those."""
    covered = 0
    for index, line in enumerate(lines):
        if line[0] == "#":
            continue
        if covered:
            covered -= 1
            continue
        number, form, _ = line.split("\t", 2)
        if "-" in number:
            first, last = map(int, number.split("-"))
            covered = last - first + 1
        yield index, form


def _check_spelling(forms: list[str], originals: Sequence[Original], name: str) -> None:
    given = "".join(without_gaps(original.text) for original in originals)
    spelled = composed("".join(forms).replace(" ", ""))
    if spelled != composed(given.replace(UNDECODED, UNDECODED_MARK)):
        raise ValueError(
            f"{name}: the pipeline's tokens do not spell the text, so --offsets cannot place them"
        )


def _places(
    forms: Iterator[str], originals: Sequence[Original], is_alone: bool
) -> Iterator[list[str]]:
    """The entries of MISC for each token."""
    for original in originals:
        cursor, before = Cursor(original.text), original.before
        while not cursor.is_at_end:
            form, start = next(forms), original.start + cursor.at
            text = cursor.take(form)
            after = original.after if cursor.is_at_end else cursor.skip_gap()
            entries = []
            if text != form:
                key = "SpacesInToken" if " ".join(text.split()) == form else "OriginalForm"
                entries.append(f"{key}={escape(text)}")
            # CoNLL-U does not allow SpaceAfter=No before a new document.
            if not after and (is_alone or not (original.is_last and cursor.is_at_end)):
                entries.append(_NO_SPACE)
            elif after != " ":
                entries.append(f"SpacesAfter={escape(after)}")
            if before:
                entries.append(f"SpacesBefore={escape(before)}")
                before = ""
            yield [*entries, f"TokenRange={start}:{start + len(text)}"]
