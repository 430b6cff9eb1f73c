"""Treebank sentences as spaCy Docs, with one token for each syntactic word."""

import warnings
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, islice, zip_longest
from pathlib import Path

import numpy as np
from spacy.parts_of_speech import IDS as UNIVERSAL_TAGS
from spacy.tokens import Doc, DocBin, Span
from spacy.vocab import Vocab

from .._docs.attributes import write_attributes
from .._docs.conventions import (
    GOLD_MULTIWORDS_KEY,
    OUTSIDE,
    PARAGRAPHS_KEY,
    ROOT,
    ROOT_RELATIONS_KEY,
    SENTENCES_KEY,
    UNLABELLED,
)
from .._docs.forests import join_roots
from .._docs.root_relations import write_root_relations
from .._docs.sentences import has_boundaries, sentence_starts, set_starts
from .._io.file_formats import CONLLU, DOCBIN, check_output_format
from .._io.files import (
    ANNOTATED_SUFFIXES,
    DOCBIN_SUFFIX,
    STANDARD_STREAM,
    content_suffix,
    list_files,
)
from .._io.outputs import atomic_write
from .._io.text_input import read_chunks, split_lines
from ._docbin_writer import make_packer, make_unpacker
from ._entities import marks_entities, read_entities
from .conllu import InvalidSentences, read_blocks
from .sentence import EMPTY, Sentence

SOURCE_KEY = "conllu"


def read_docs(
    path: str | Path,
    vocab: Vocab,
    *,
    sentences_per_doc: int = 10,
    encoding: str | None = None,
    skip_invalid: bool = False,
    keep_source: bool = False,
) -> Iterator[Doc]:
    """Stream gold Docs from a treebank file, a .spacy file or a folder of either.

    `doc.spans["sentences"]` has the file's sentences. The Docs of a .spacy file keep their size.
    `keep_source` stores each sentence's CoNLL-U in the Doc, so that it can be written back whole.
    """
    if sentences_per_doc < 1:
        raise ValueError(f"sentences_per_doc must be at least 1, not {sentences_per_doc}")
    files = list_files(path, ANNOTATED_SUFFIXES)
    invalid = InvalidSentences(skip_invalid)
    morphology = None
    upos_tags: set[str] = set()
    for file in files:
        if is_docbin(file):
            yield from read_docbin(file, vocab)
            continue
        sentences: Iterator[Sentence] = invalid.parse(read_blocks(file, encoding))
        if str(file) == STANDARD_STREAM or not file.is_file():
            held = list(sentences)  # A pipe cannot be read twice.
            morphology, sentences = has_morphology(held), iter(held)
            entities = read_entities(held) is not None
        else:
            if morphology is None:
                morphology = has_morphology(_valid_sentences(files, encoding))
            entities = marks_entities(split_lines(read_chunks(file, encoding)))
        while group := list(islice(sentences, sentences_per_doc)):
            doc = gold_doc(group, vocab, morphology=morphology, entities=entities)
            upos_tags.update(word.upos for sentence in group for word in sentence.words)
            if keep_source:
                doc.user_data[SOURCE_KEY] = [sentence.to_conllu() for sentence in group]
            yield doc
    invalid.warn()
    if other_tags := upos_tags - {EMPTY, *UNIVERSAL_TAGS}:
        warnings.warn(
            f"{path}: {len(other_tags)} tag(s) in the UPOS column are not universal tags (such as "
            f"{min(other_tags)!r}); their words get no POS, and the tag as TAG if XPOS is empty",
            stacklevel=2,
        )


def write_docs(docs: Iterable[Doc], path: str | Path) -> None:
    """Write a .spacy file with the Docs' user data. The file appears only when it is complete."""
    docbin, pack, user_data = DocBin(), make_packer(), []
    for doc in docs:
        docbin.add(doc)
        user_data.append(pack(doc.user_data))
    docbin.store_user_data, docbin.user_data = True, list(user_data)
    with atomic_write(path) as file:
        file.write(docbin.to_bytes())


def is_docbin(path: str | Path) -> bool:
    return content_suffix(path) == DOCBIN_SUFFIX


def wants_docbin(output: Path | None) -> bool:
    """Whether a command that writes either is to write Docs, and not CoNLL-U."""
    check_output_format(output, CONLLU, DOCBIN)
    if output is None or not is_docbin(output):
        return False
    if output.suffix.lower() != DOCBIN_SUFFIX:
        raise ValueError(f"{output}: a .spacy file is compressed already; end the name there")
    return True


def read_docbin(path: str | Path, vocab: Vocab, data: bytes | None = None) -> Iterator[Doc]:
    """Stream the Docs of a .spacy file, with their sentences as they were when it was written."""
    for doc in read_stored_docs(path, vocab, data):
        if len(doc) and has_boundaries(doc, complete=True):
            _mark_sentences(doc, sentence_starts(doc))
        yield doc


def read_stored_docs(path: str | Path, vocab: Vocab, data: bytes | None = None) -> Iterator[Doc]:
    """Stream the Docs of a .spacy file, or of its `data`, and add nothing to them."""
    data = Path(path).read_bytes() if data is None else data
    try:
        docbin, unpack = DocBin().from_bytes(data), make_unpacker()
        user_data, docbin.user_data = docbin.user_data, []
        for doc, packed in zip_longest(docbin.get_docs(vocab), user_data):
            doc.user_data.update(unpack(packed) if packed else ())
            if ROOT_RELATIONS_KEY in doc.user_data:
                doc.user_data[ROOT_RELATIONS_KEY] = list(
                    map(list, doc.user_data[ROOT_RELATIONS_KEY])
                )
            yield doc
    except (ValueError, LookupError, TypeError, AttributeError, zlib.error) as error:
        raise ValueError(f"{path}: not a .spacy file, or a damaged one ({error})") from None


def words_doc(sentences: Sequence[Sentence], vocab: Vocab) -> Doc:
    """A Doc with the sentences' words, spaces and boundaries, and no other annotation."""
    words = [sentence.words for sentence in sentences]
    doc = Doc(
        vocab,
        words=[word.form for sentence in words for word in sentence],
        spaces=[space for sentence in sentences for space in _spaces(sentence)],
    )
    set_starts(doc, [0, *accumulate(map(len, words))][:-1])
    return doc


def gold_doc(
    sentences: Sequence[Sentence], vocab: Vocab, *, morphology: bool, entities: bool = False
) -> Doc:
    """A Doc with all the sentences' annotation. `morphology` says if FEATS "_" means "none", and
    `entities` says the same for sentences among which no word is marked as an entity."""
    doc = words_doc(sentences, vocab)
    starts = sentence_starts(doc)
    set_tags(doc, sentences, morphology=morphology)
    offsets: list[int] = []
    labels: list[str] = []
    relations: list[tuple[int, str]] = []
    for sentence in sentences:
        heads = join_roots(sentence.heads)
        for number, (word, head) in enumerate(zip(sentence.words, heads), 1):
            if head == 0 and word.deprel not in ("root", EMPTY):
                relations.append((len(labels), word.deprel))
            offsets.append(head - number if head else 0)
            labels.append(_label(head, word.deprel))
    relative_heads = np.array(offsets, dtype=np.int64).astype(np.uint64)
    _set_columns(doc, {"HEAD": relative_heads, "DEP": _intern(labels, vocab.strings.add)})
    write_root_relations(doc, relations)
    _set_entities(doc, sentences, entities)
    _mark_sentences(doc, starts)
    _mark_layout(doc, sentences, starts)
    return doc


def _set_entities(doc: Doc, sentences: Sequence[Sentence], annotated: bool) -> None:
    if (found := read_entities(sentences)) or annotated:
        iob, labels = found or ([OUTSIDE] * len(doc), [""] * len(doc))
        types = _intern(labels, doc.vocab.strings.add)
        _set_columns(doc, {"ENT_IOB": np.array(iob, dtype=np.uint64), "ENT_TYPE": types})


def _mark_layout(doc: Doc, sentences: Sequence[Sentence], starts: list[int]) -> None:
    """Keep what a tokenizer and a splitter learn from: multiword tokens and paragraphs."""
    multiwords = [
        [first + start, first + end, row.form]
        for sentence, first in zip(sentences, starts)
        if len(sentence.words) < len(sentence.rows)
        for row, start, end in sentence.tokens
        if end - start > 1
    ]
    paragraphs = [first for sentence, first in zip(sentences, starts) if sentence.opens_paragraph]
    for key, value in ((GOLD_MULTIWORDS_KEY, multiwords), (PARAGRAPHS_KEY, paragraphs)):
        if value:
            doc.user_data[key] = value


def set_tags(
    doc: Doc, sentences: Sequence[Sentence], *, morphology: bool, omit: Collection[str] = ()
) -> None:
    """Copy LEMMA, POS, TAG and MORPH, but for `omit`, to a Doc that has the sentences' words."""
    words = [word for sentence in sentences for word in sentence.words]
    _, _, lemmas, upos, xpos, feats, *_ = zip(*words)
    add = doc.vocab.strings.add

    def add_unless_empty(value: str) -> int:
        return 0 if value == EMPTY else add(value)

    columns = {
        "LEMMA": _intern(lemmas, add_unless_empty),
        # spaCy's POS holds only the universal tags; another is kept as TAG where that is free.
        "POS": _intern(upos, lambda tag: UNIVERSAL_TAGS.get(tag, 0)),
        "TAG": _intern(
            [u if x == EMPTY and u not in UNIVERSAL_TAGS else x for u, x in zip(upos, xpos)],
            add_unless_empty,
        ),
    }
    if morphology and "MORPH" not in omit:
        add_morph = doc.vocab.morphology.add
        columns["MORPH"] = _intern(feats, lambda f: add_morph(_features(f)))
    _set_columns(doc, {name: column for name, column in columns.items() if name not in omit})


def has_morphology(sentences: Iterable[Sentence]) -> bool:
    return any(word.feats != EMPTY for sentence in sentences for word in sentence.words)


def _valid_sentences(files: Iterable[Path], encoding: str | None) -> Iterator[Sentence]:
    for file in files:
        if not is_docbin(file):
            yield from InvalidSentences(skip=True).parse(read_blocks(file, encoding))


def _spaces(sentence: Sentence) -> list[bool]:
    words = sentence.words
    spaces = [word.space_after for word in words]
    if len(words) < len(sentence.rows):
        for row, start, end in sentence.tokens:
            if end - start > 1:
                # "do" + "n't" spell their token; "de" + "le" do not spell "du", and stay apart.
                apart = "".join(word.form for word in words[start:end]) != row.form
                spaces[start:end] = [apart] * (end - start - 1) + [row.space_after]
    if all(row.space_after for row in sentence.rows) and (text := sentence.comment("text")):
        for last in _glued_in(text, sentence):
            spaces[last] = False
    return spaces


def _glued_in(text: str, sentence: Sentence) -> list[int]:
    """For a sentence without SpaceAfter: the words that its text comment shows no space after."""
    glued, position = [], 0
    if text.count(" ") + 1 == len(sentence.rows):
        return []
    for row, _, end in sentence.tokens:
        if not text.startswith(row.form, position):
            return []
        position += len(row.form)
        if text[position : position + 1].strip():
            glued.append(end - 1)
        while text[position : position + 1].isspace():
            position += 1
    return glued


def _label(head: int | None, relation: str) -> str:
    if not head:
        return "" if head is None else ROOT
    return UNLABELLED if relation in (EMPTY, "root", ROOT) else relation


@lru_cache(maxsize=10_000)
def _features(feats: str) -> str:
    """FEATS as spaCy can hold it: CoNLL-X's bare "sg" becomes "sg=Yes"; repeated names merge."""
    values: dict[str, list[str]] = {}
    for feature in feats.split("|"):
        name, _, value = feature.partition("=")
        if name and feature != EMPTY:
            values.setdefault(name, []).append(value.replace("=", ":") or "Yes")
    return "|".join(f"{name}={','.join(group)}" for name, group in values.items()) or EMPTY


def _intern(values: Sequence[str], key_of: Callable[[str], int]) -> np.ndarray:
    keys = {value: key_of(value) if value else 0 for value in set(values)}
    return np.array([keys[value] for value in values], dtype=np.uint64)


def _set_columns(doc: Doc, columns: dict[str, np.ndarray]) -> None:
    if columns:
        write_attributes(doc, list(columns), np.column_stack(list(columns.values())))


def _mark_sentences(doc: Doc, starts: list[int]) -> None:
    # Setting heads makes spaCy guess the boundaries anew, and it errs on partial or tangled trees.
    set_starts(doc, starts)
    ends = [*starts[1:], len(doc)]
    if SENTENCES_KEY not in doc.spans:
        doc.spans[SENTENCES_KEY] = [Span(doc, start, end) for start, end in zip(starts, ends)]
