"""A worker's copy of a pipeline and its caches, kept from one shard to the next."""

import gc
import platform
import threading
from functools import cached_property

from spacy.language import Language

from .._catalog.loading import load_pipeline
from .._catalog.versions import pipeline_version
from .._core.memory import release_free_memory
from .direct import MAX_NEW_STRINGS, DirectParser, can_parse_directly
from .tokenizing import BulkTokenizer

_worker = threading.local()


class WorkerPipeline:
    def __init__(self, nlp: Language) -> None:
        self.nlp, self.tokenizer = nlp, BulkTokenizer(nlp)
        self._most_strings = len(nlp.vocab.strings) + MAX_NEW_STRINGS

    @cached_property
    def direct(self) -> DirectParser | None:
        """The way without Docs, if this pipeline allows it."""
        return DirectParser(self.nlp) if can_parse_directly(self.nlp) else None

    @property
    def is_overgrown(self) -> bool:
        return len(self.nlp.vocab.strings) > self._most_strings


def worker_pipeline(
    name: str,
    *,
    algorithm: str | None = None,
    confidence: bool = False,
    version: str = "",
    gives_docs: bool = True,
) -> WorkerPipeline:
    """This thread's copy of a pipeline.

    A vocabulary remembers every word it meets, so the copy is replaced when it has grown large.
    `version` keeps a worker from using a stale copy, or other files that lie under the same name.
    """
    key = (name, algorithm, confidence, version, gives_docs)
    if getattr(_worker, "key", None) != key or _worker.pipeline.is_overgrown:
        if getattr(_worker, "key", None):
            _worker.key = _worker.pipeline = None
            gc.collect()
            release_free_memory()
        nlp = load_pipeline(name, confidence=confidence, algorithm=algorithm, gives_docs=gives_docs)
        release_free_memory()
        if version and pipeline_version(name) != version:
            raise ValueError(
                f"the pipeline {name} that a worker on {platform.node()} finds is not the one "
                "that this run began with; put the same files there, and run the command again"
            )
        _worker.pipeline, _worker.key = WorkerPipeline(nlp), key
    return _worker.pipeline
