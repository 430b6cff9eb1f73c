"""Formats that must not pass for text or CoNLL-U, known by a file's name or by its first bytes."""

import re
from pathlib import Path

from .files import DOCBIN_SUFFIX, RECORD_SUFFIXES, TREEBANK_SUFFIXES, content_suffix

CONLLU, DOCBIN, JSON, HTML = "CoNLL-U", "spaCy's Docs", "JSON", "HTML"
_TAR, _ZIP, _RTF, _PDF = "a tar archive", "a zip archive", "an RTF document", "a PDF document"
_OFFICE = "an office document"
_BY_SUFFIX = {
    **dict.fromkeys(TREEBANK_SUFFIXES, CONLLU),
    **dict.fromkeys(RECORD_SUFFIXES, JSON),
    **dict.fromkeys((".html", ".htm", ".xhtml"), HTML),
    **dict.fromkeys((".tar", ".tgz"), _TAR),
    **dict.fromkeys((".doc", ".docx", ".odt", ".xls", ".xlsx", ".ods", ".epub"), _OFFICE),
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".svg"), "an image"),
    DOCBIN_SUFFIX: DOCBIN,
    ".zip": _ZIP,
    ".rtf": _RTF,
    ".pdf": _PDF,
    ".xml": "XML",
    ".csv": "a CSV table",
    ".parquet": "a Parquet table",
}
_BY_CONTENT = {
    rb"(?s).{257}ustar[\0 ]": _TAR,
    rb"PK\x03\x04": f"{_ZIP} or {_OFFICE}",
    rb"\xd0\xcf\x11\xe0": _OFFICE,
    rb"\{\\rtf": _RTF,
    rb"%PDF-\d": _PDF,
}


def named_format(path: str | Path) -> str | None:
    """The format that the file's extension promises, if it is one that we know."""
    return _BY_SUFFIX.get(content_suffix(path))


def check_output_format(path: str | Path | None, *written: str) -> None:
    """Raise if the name promises another format than one of those that can be written."""
    if path is not None and (promised := named_format(path)) not in (None, *written):
        raise ValueError(
            f"{path}: this name stands for {promised}, but the output is {' or '.join(written)}; "
            "give it another extension"
        )


def refuse_container(start: bytes, name: str) -> None:
    """Raise if these first bytes are those of an archive or a formatted document."""
    for signature, kind in _BY_CONTENT.items():
        if re.match(signature, start):
            raise ValueError(f"{name} is {kind}; unpack it or save it as plain text first")
