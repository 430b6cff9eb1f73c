"""Treebank files in and out. Only the names here are public."""

from .conllu import read_sentences, write_sentences
from .docs import read_docs, write_docs
from .output import sentences_from_docs

__all__ = ["read_docs", "read_sentences", "sentences_from_docs", "write_docs", "write_sentences"]
