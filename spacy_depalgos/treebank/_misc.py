"""Any text as a value in the MISC column, with UDPipe's escapes."""

import re
from functools import lru_cache
from unicodedata import category, is_normalized

_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n", "|": r"\p", "\\": r"\\"}
_CHARACTERS = {escaped: character for character, escaped in _ESCAPES.items()}
_ESCAPED = re.compile(r"\\(?:[strnp\\]|u([0-9A-F]{4})|U(00(?:0[0-9A-F]|10)[0-9A-F]{4}))")
_DOUBLE_SPACE = re.compile(r"\s\s")


@lru_cache(maxsize=1024)
def escape(text: str) -> str:
    """Where UDPipe's way would not be valid CoNLL-U, characters are given by their numbers."""
    plain = "".join(_ESCAPES.get(character, character) for character in text)
    is_valid = (
        all(c != "\ufffd" and (c.isprintable() or category(c) == "Zs") for c in plain)
        and is_normalized("NFC", f"={plain}")
        and not _DOUBLE_SPACE.search(plain)
    )
    return plain if is_valid else "".join(map(_in_ascii, plain))


def unescape(value: str) -> str:
    def character(match: re.Match[str]) -> str:
        return _CHARACTERS.get(match[0]) or chr(int(match[1] or match[2], 16))

    return _ESCAPED.sub(character, value)


def _in_ascii(character: str) -> str:
    if " " < character <= "~":
        return character
    return f"\\u{ord(character):04X}" if character <= "\uffff" else f"\\U{ord(character):08X}"
