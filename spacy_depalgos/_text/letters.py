"""Letters that a model reads as others: "ё" as "е", or traditional Chinese as simplified."""

from collections.abc import Iterator
from pathlib import Path

from .._docs.typography import composed
from .._io.text_input import read_chunks, split_lines, unquoted

Letters = dict[str, str]

_OPENCC = "opencc:"
_CHINESE = range(0x3400, 0xA000)


def read_letters(source: str | Path | None) -> Letters:
    """`source` is "opencc:" and one of its conversions, or a file. Each line of that has a letter
    and what it is read as, or only a letter that is passed over."""
    if not source:
        return {}
    if str(source).startswith(_OPENCC):
        return _converted(str(source).removeprefix(_OPENCC))
    return dict(_listed(Path(source)))


def _listed(file: Path) -> Iterator[tuple[str, str]]:
    for number, line in enumerate(split_lines(read_chunks(file)), start=1):
        if not (fields := list(map(unquoted, composed(line).split()))):
            continue
        if len(fields) > 2 or any(len(field) != 1 for field in fields):
            raise ValueError(
                f"{file}, line {number}: expected a letter and perhaps the one that it is read as, "
                f"and found {line[:60]!r}"
            )
        yield fields[0], "".join(fields[1:])


def _converted(conversion: str) -> Letters:
    try:
        from opencc import OpenCC
    except ImportError:
        raise ValueError("These `letters` need a package: pip install opencc") from None
    try:
        convert = OpenCC(conversion).convert
    except RuntimeError as error:
        raise ValueError(f"OpenCC has no conversion '{conversion}' ({error})") from None
    pairs = ((letter, convert(letter)) for letter in map(chr, _CHINESE))
    return {old: new for old, new in pairs if old != new and len(new) == 1}
