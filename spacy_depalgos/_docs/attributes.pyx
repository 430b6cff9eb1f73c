"""The attributes of Docs, Spans or a table, as one array each for all their tokens."""

from libc.stdint cimport int64_t, uint64_t

from .arrays cimport address, new_array

import numpy as np
from spacy.attrs import IDS, LOWER, NORM

from .multiword import SPECIAL_CASES_KEY, Multiword, find_multiwords, show_true_forms
from .token_table import TokenTable

cdef object UINT64 = np.dtype("uint64")
cdef list NORM_AND_LOWER = [NORM, LOWER]


def read_attributes(texts, names):
    """Each attribute's values for all tokens, end to end."""
    return texts.read(names) if type(texts) is TokenTable else _read(texts, names, None)


def read_words(texts, names):
    """As `read_attributes`, but the segments of a multiword token read as a treebank's words do.

    Also return the segments that are not the first of their token.
    """
    cdef list multiwords = texts.multiwords if type(texts) is TokenTable else []
    values = texts.read(names) if type(texts) is TokenTable else _read(texts, names, multiwords)
    cdef list inner = []
    for start, _, forms in multiwords:
        inner.extend(range(start + 1, start + len(forms)))
    return values, inner


cdef dict _read(texts, names, list multiwords):
    """If it is given `multiwords`, it adds those of the texts, and shows their true forms."""
    cdef Py_ssize_t token, column, length, stride, first = 0, count = 0, width = len(names)
    cdef list ids = [IDS[name] for name in names]
    for text in texts:
        count += len(text)
    cdef dict values = {name: new_array("uint64", count) for name in names}
    cdef const uint64_t* rows
    cdef uint64_t* out
    cdef bint has_notes, has_norms, may_have_multiwords
    for text in texts:
        has_notes = multiwords is not None and bool(text.doc.user_data)
        has_norms = multiwords is not None and not has_notes and SPECIAL_CASES_KEY in text.vocab.cfg
        # Asking a Doc twice would cost more than a sentence's values do.
        array = text.to_array(ids + NORM_AND_LOWER if has_norms else ids)
        length, stride = min(len(text), count - first), width + 2 * has_norms
        rows = <uint64_t*>address(array, "uint64", length * stride)
        for column in range(width):
            out = <uint64_t*>address(values[names[column]], "uint64", count) + first
            for token in range(length):
                out[token] = rows[token * stride + column]
        may_have_multiwords = has_notes
        for token in range(length if has_norms else 0):
            may_have_multiwords |= rows[token * stride + width] != rows[token * stride + width + 1]
        for start, surface, forms in find_multiwords(text) if may_have_multiwords else ():
            multiwords.append(Multiword(first + start, surface, forms))
            show_true_forms(multiwords[-1], values, text.vocab.strings)
        first += length
    return values


def write_attributes(doc, names, values):
    """Set attributes from [tokens, names], or from [tokens] for one name."""
    doc.from_array([IDS[name] for name in names], values.astype(UINT64, copy=False))


def write_to_all(docs, names, values):
    """As `write_attributes`, from the values for all the Docs' tokens, end to end."""
    cdef Py_ssize_t end = 0
    for doc in docs:
        end += len(doc)
        if len(doc):
            own = values if len(doc) == len(values) else values[end - len(doc) : end]
            write_attributes(doc, names, own)


def write_morphs(docs, list analyses not None, classes):
    """Give each token `analyses[class]`, in half the time of `from_array`, which looks each token's
    features up by their text."""
    cdef Py_ssize_t at = 0, count = len(classes)
    cdef const int* chosen = <int*>address(classes, "int32", count)
    for doc in docs:
        for index in range(min(len(doc), count - at)):
            doc[index].morph = analyses[chosen[at]]
            at += 1


def copy_attributes(source, target, names):
    write_attributes(target, names, source.to_array(list(names)))


def offsets_of(texts):
    """The first token of each text, and the end."""
    if type(texts) is TokenTable:
        return texts.offsets
    cdef Py_ssize_t index, count = len(texts)
    offsets = new_array("int64", count + 1)
    cdef int64_t* out = <int64_t*>address(offsets, "int64", count + 1)
    out[0] = 0
    for index in range(count):
        out[index + 1] = out[index] + len(texts[index])
    return offsets


def strings_of(texts):
    """The texts' own strings: a component sourced from another pipeline keeps that one's Vocab."""
    if type(texts) is TokenTable:
        return texts.strings
    if len(texts) == 1:
        return texts[0].vocab.strings
    stores = list({id(text.vocab): text.vocab.strings for text in texts}.values())
    return stores[0] if len(stores) == 1 else _AnyStrings(stores)


class _AnyStrings:
    """Looks a key up in several string stores."""

    def __init__(self, stores):
        self._stores = stores

    def __getitem__(self, key):
        return next(store for store in self._stores if key in store)[key]
