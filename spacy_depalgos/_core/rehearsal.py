"""What `nlp.rehearse` learns from: the analysis of a copy of the pipeline that stays as it was."""

from copy import deepcopy
from typing import Any
from weakref import WeakKeyDictionary

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from .._docs.contractions import expanded
from .._docs.multiword import copy_multiwords
from .._docs.sentences import has_boundaries, sentence_starts, set_starts

# Not an attribute of the pipeline, so that it is neither pickled nor copied.
_copies: "WeakKeyDictionary[Language, _FrozenCopy]" = WeakKeyDictionary()


def own_example(analysed: Doc) -> Example:
    """An example that teaches a pipeline's analysis, with the same words and sentences as input."""
    reference = expanded(analysed)
    words = _bare_copy(reference)
    if len(reference) and has_boundaries(reference):
        set_starts(words, sentence_starts(reference))
    return Example(words, reference)


def _bare_copy(doc: Any) -> Doc:
    forms, spaces = doc.to_array(["ORTH", "SPACY"]).reshape(-1, 2).T.tolist()
    bare = Doc(doc.vocab, [doc.vocab.strings[form] for form in forms], list(map(bool, spaces)))
    copy_multiwords(doc, bare)
    return bare


class _FrozenCopy:
    def __init__(self, nlp: Language, ours: type) -> None:
        # Only our components are copied. The others rehearse by themselves, if they can.
        shared = [pipe for _, pipe in nlp.components if not isinstance(pipe, ours)]
        shared += [nlp.vocab, nlp.tokenizer, nlp._optimizer]  # type: ignore[list-item]
        self._nlp = deepcopy(nlp, {id(part): part for part in shared})
        self.served: set[str] = set()
        self._batch: tuple[list[Example], list[Example]] = [], []

    def annotate(self, examples: list[Example]) -> list[Example]:
        """spaCy gives each component the same batch in turn."""
        if list(map(id, examples)) != list(map(id, self._batch[0])):
            docs = self._nlp.pipe(example.predicted.copy() for example in examples)
            self._batch = examples, list(map(own_example, docs))
        return [example.copy() for example in self._batch[1]]


def freeze(nlp: Language, component: Any, ours: type) -> None:
    """`nlp.resume_training` comes to each component in turn, and one copy serves them all."""
    if nlp not in _copies or component.name in _copies[nlp].served:
        _copies[nlp] = _FrozenCopy(nlp, ours)
    _copies[nlp].served.add(component.name)


def rehearsal_examples(nlp: Language, examples: list[Example], ours: type) -> list[Example]:
    if nlp not in _copies:
        _copies[nlp] = _FrozenCopy(nlp, ours)
    return _copies[nlp].annotate(examples)
