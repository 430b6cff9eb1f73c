"""The loops behind a `Layout`. On one sentence, one call of NumPy would cost more than each."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from .arrays cimport address, new_array


cdef object _as_array(vector[int64_t]& values):
    array = new_array("int64", values.size())
    memcpy(address(array, "int64", values.size()), values.data(), values.size() * sizeof(int64_t))
    return array


def unequal_rows(pairs):
    """The rows of uint64 [rows, 2] whose two values differ."""
    cdef Py_ssize_t row, count = len(pairs)
    cdef const uint64_t* values = <uint64_t*>address(pairs, "uint64", 2 * count)
    return [row for row in range(count) if values[2 * row] != values[2 * row + 1]]


def all_decided(sent_starts):
    cdef Py_ssize_t token, count = len(sent_starts)
    cdef const uint64_t* values = <uint64_t*>address(sent_starts, "uint64", count)
    for token in range(count):
        if not values[token]:
            return False
    return True


def find_bounds(starts, is_space, texts):
    """A `Layout`'s sentence offsets, words and offsets, and its most words in a sentence.

    A sentence opens where `starts` (uint64, or None) is 1, and at each of the offsets `texts`.
    """
    cdef Py_ssize_t token, text = 0, count = len(is_space), n_texts = len(texts), longest = 0
    cdef const uint64_t* spaces = <uint64_t*>address(is_space, "uint64", count)
    cdef const uint64_t* opens = NULL
    if starts is not None:
        opens = <uint64_t*>address(starts, "uint64", count)
    cdef const int64_t* firsts = <int64_t*>address(texts, "int64", n_texts)
    cdef vector[int] sentences
    cdef vector[int64_t] words, offsets = [0]
    for token in range(count + 1):
        while text < n_texts and firsts[text] < token:
            text += 1
        if (
            token == count
            or (text < n_texts and firsts[text] == token)
            or (opens and opens[token] == 1)
        ):
            sentences.push_back(token)
            if <int64_t>words.size() > offsets.back():
                longest = max(longest, <int64_t>words.size() - offsets.back())
                offsets.push_back(words.size())
        if token < count and not spaces[token]:
            words.push_back(token)
    bounds = new_array("int32", sentences.size())
    memcpy(address(bounds, "int32", len(bounds)), sentences.data(), sentences.size() * sizeof(int))
    return bounds, _as_array(words), _as_array(offsets), longest


def join_trees(heads, words, offsets, sentence_offsets):
    """The head of each token (int32), from a decoder's `heads` for each piece.

    Later pieces hang from the root of the first, and whitespace from the word before it.
    """
    cdef int n_words = len(words), n_pieces = len(offsets) - 1, n_bounds = len(sentence_offsets)
    cdef const int* given = <int*>address(heads, "int32", n_words)
    cdef const int64_t* tokens = <int64_t*>address(words, "int64", n_words)
    cdef const int64_t* pieces = <int64_t*>address(offsets, "int64", n_pieces + 1)
    cdef const int* bounds = <int*>address(sentence_offsets, "int32", n_bounds)
    cdef int sentence, token, root, nearest, piece = 0, word = 0, count = bounds[n_bounds - 1]
    result = new_array("int32", count)
    cdef int* out = <int*>address(result, "int32", count)
    for sentence in range(n_bounds - 1):
        if not 0 <= bounds[sentence] < bounds[sentence + 1] <= count:
            raise ValueError("Sentence offsets must rise.")
        root, nearest = -1, bounds[sentence]
        if word < n_words and tokens[word] < bounds[sentence + 1]:
            nearest = tokens[word]
        for token in range(bounds[sentence], bounds[sentence + 1]):
            if word == n_words or tokens[word] != token:
                out[token] = nearest
                continue
            piece += word == pieces[piece + 1]
            if piece == n_pieces or not 0 <= given[word] <= pieces[piece + 1] - pieces[piece]:
                raise ValueError("A head lies outside its sentence.")
            if root < 0 and not given[word]:
                root = token
            out[token] = tokens[pieces[piece] + given[word] - 1] if given[word] else root
            nearest, word = token, word + 1
    return result


def token_labels(token_heads, words, heads, classes, keys, uint64_t root, uint64_t other):
    """The key of each token's label: `keys[classes[word]]` for a word with a head in its piece."""
    cdef Py_ssize_t token, word, count = len(token_heads), n_words = len(words), n_keys = len(keys)
    cdef const int* above = <int*>address(token_heads, "int32", count)
    cdef const int64_t* tokens = <int64_t*>address(words, "int64", n_words)
    cdef const int* given = <int*>address(heads, "int32", n_words)
    cdef const int* chosen = <int*>address(classes, "int32", n_words)
    cdef const uint64_t* names = <uint64_t*>address(keys, "uint64", n_keys)
    labels = new_array("uint64", count)
    cdef uint64_t* out = <uint64_t*>address(labels, "uint64", count)
    for token in range(count):
        out[token] = root if above[token] == token else other
    for word in range(n_words):
        if not (0 <= tokens[word] < count and 0 <= chosen[word] < n_keys):
            raise ValueError("A word or its label does not exist.")
        if given[word] and above[tokens[word]] != tokens[word]:
            out[tokens[word]] = names[chosen[word]]
    return labels


def arc_rows(token_heads, labels):
    """uint64 [tokens, 2], as a Doc takes HEAD and DEP."""
    cdef Py_ssize_t token, count = len(labels)
    cdef const int* heads = <int*>address(token_heads, "int32", count)
    cdef const uint64_t* keys = <uint64_t*>address(labels, "uint64", count)
    rows = new_array("uint64", count, 2)
    cdef uint64_t* out = <uint64_t*>address(rows, "uint64", 2 * count)
    for token in range(count):
        out[2 * token], out[2 * token + 1] = heads[token] - token, keys[token]
    return rows
