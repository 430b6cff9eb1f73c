from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .._catalog.loading import bare_vocab
from .._evaluation.systems import read_annotated
from .._io.locks import lock_output
from .._io.outputs import check_outputs
from ..treebank.conllu import write_sentences
from ..treebank.docs import read_docs, wants_docbin, write_docs
from ._options import Encoding, SkipInvalid


def convert(
    source: Annotated[
        Path, Argument(metavar="IN", help="Treebank file, .spacy file, or a folder of either.")
    ],
    target: Annotated[
        Path, Argument(metavar="OUT", help="A .spacy file; any other name, or -, gets CoNLL-U.")
    ],
    lang: Annotated[str, Option(help="Language code, for the NORM attribute of tokens.")] = "xx",
    sentences_per_doc: Annotated[int, Option(help="Sentences in each Doc.")] = 10,
    encoding: Encoding = None,
    skip_invalid: SkipInvalid = False,
) -> None:
    """Convert between treebank files and spaCy's training format."""
    check_outputs({"OUT": target}, [source])
    with lock_output(target):
        if wants_docbin(target):
            docs = read_docs(
                source,
                bare_vocab(lang),
                sentences_per_doc=sentences_per_doc,
                encoding=encoding,
                skip_invalid=skip_invalid,
                keep_source=True,
            )
            write_docs(docs, target)
        else:
            sentences = read_annotated(source, encoding=encoding, skip_invalid=skip_invalid)
            write_sentences(sentences, target)
