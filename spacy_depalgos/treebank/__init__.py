"""Treebank files in and out. Only the names here are public."""

# Manuals up to 0.2.0 import them from these modules, so they must stay there.
from .conllu import read_sentences, write_sentences
from .docs import read_docs, write_docs
from .output import sentences_from_docs

__all__ = ["read_docs", "read_sentences", "sentences_from_docs", "write_docs", "write_sentences"]
