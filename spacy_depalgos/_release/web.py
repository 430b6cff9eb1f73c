"""The recipe of en_web: a student of spaCy's English pipeline, with its tokens and components."""

from copy import deepcopy
from itertools import chain, islice
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import load_config, minibatch
from spacy.vocab import Vocab

from .._catalog.loading import load, load_pipeline
from .._io.files import list_entries
from .._io.outputs import atomic_folder
from .._network.layers.affix_embed import coarsen_rare_rows
from .._text.tokenizer.english import _AFFIX_START, _only_at
from .._training.data.corpus import tagged_examples
from .._training.distilling.distiller import Distiller, take_plan
from .._training.distilling.labelling import label_text
from .._training.recipe.project import Project
from .._training.recipe.remaking import digest, make
from .._training.recipe.teacher_source import teacher_tokenizer
from .._training.recipe.treebank_source import TreebankSource
from ..treebank.docs import read_docs, write_docs
from . import web_start
from .copying import copy_component

# It has the word vectors, and the tokens and norms of all spaCy's English pipelines.
_STOCK = "en_core_web_lg"
_HELD_OUT_DOCS, _DOCS_PER_SHARD = 400, 2500
# For the lemmatizer and the counts of words, beside the treebank's text.
_SAMPLE_SHARDS = 6
_CROSSING_PENALTY = 2.0  # at which subtrees have holes as seldom as in spaCy's pipelines
_LEMMATIZER_EPOCHS, _LEMMATIZER_DROPOUT = 4, 0.2


class _FromEncoder(Distiller):
    def _count_sample(self) -> None:
        super()._count_sample()
        ours, theirs = (nlp.get_pipe("parser") for nlp in (self._nlp, load("en_neural")))
        web_start.take_encoder(ours, theirs)


def train(project: Project) -> Path:
    """The teacher labels the raw text and the treebank's, whose own trees are not used."""
    if not (project.raw_dir and project.teacher):
        raise ValueError("en_web learns from a teacher alone, so it needs --vars.raw_dir.")
    treebank = TreebankSource(project).corpora()
    parts, data = label_text(project, project.teacher), project.corpus_folder("web")
    make(data, [treebank, *parts], None, lambda: _write_data(project, parts, data))
    vectors, raw = project.corpus("web_vectors").with_suffix(".tables"), Path(project.raw_dir)
    make(vectors, [raw], None, lambda: web_start.write_vectors(raw, _STOCK, vectors))
    network, inputs = project.trained("web_network"), [project.config("web"), data, vectors]

    def train_network() -> None:
        config = load_config(project.config("web"))
        plan, optimizer = take_plan(config), deepcopy(config["training"]["optimizer"])
        config["paths"].update(gold=str(data / "treebank.spacy"), dev=str(data / "dev.spacy"))
        config["system"]["seed"] = project.seed
        distiller = _FromEncoder(init_nlp(config), plan, {"gold": data / "shards"}, optimizer)
        distiller.train(network, digest(inputs, project.seed), vectors)

    trained, output = network / "model-best", project.trained("web")
    make(trained, inputs, project.seed, train_network)
    with atomic_folder(output) as folder:
        assemble(spacy.load(trained), data, project).to_disk(folder)
    return output


def _write_data(project: Project, parts: list[Path], output: Path) -> None:
    docs = chain.from_iterable(read_docs(part, Vocab()) for part in parts)
    texts = (doc.text.strip() for doc in read_docs(project.corpus("train"), Vocab()))
    with atomic_folder(output) as folder:
        write_docs(load_pipeline(project.teacher).pipe(texts), folder / "treebank.spacy")
        write_docs(islice(docs, _HELD_OUT_DOCS), folder / "dev.spacy")
        for number, shard in enumerate(minibatch(docs, _DOCS_PER_SHARD)):
            write_docs(shard, folder / "shards" / f"{number:03}.spacy")


def assemble(network: Language, data: Path, project: Project) -> Language:
    """Put the other components around a trained network. Our splitter is better than the
    teacher's, so it is that of en_neural."""
    nlp: Any = teacher_tokenizer(spacy.load(_STOCK), "spacy_depalgos.RuleTokenizer.v1")
    _quicken(nlp.tokenizer)
    copy_component(load("en_neural"), "senter", nlp)
    nlp.add_pipe("depalgos_neural_tagger", "tagger")
    parser = copy_component(
        network, "parser", nlp, write_tags=False, crossing_penalty=_CROSSING_PENALTY
    )
    lemmatizer = nlp.add_pipe("depalgos_lemmatizer", "lemmatizer")
    nlp.add_pipe("depalgos_neural_ner", "ner")
    files = [data / "treebank.spacy", *list_entries(data / "shards")[:_SAMPLE_SHARDS]]
    docs = [doc for file in files for doc in read_docs(file, nlp.vocab)]
    examples = [Example(doc, doc) for doc in docs]
    coarsen_rare_rows(parser.model.get_ref("tok2vec"), docs)
    # The teacher does not keep to any, and obeying them loses more right arcs than it gains.
    parser.learn_rules([])
    parser.from_bytes(parser.to_bytes())
    lemmatizer.initialize(examples.copy, lexicon=project.lexicon, plain_text=project.raw_dir)
    for _ in range(_LEMMATIZER_EPOCHS):
        lemmatizer.update(examples, drop=_LEMMATIZER_DROPOUT)
    parser.calibrate(tagged_examples(nlp, read_docs(data / "dev.spacy", nlp.vocab), ["parser"]))
    return nlp


def _quicken(tokenizer: Any) -> None:
    """The same rules, tried only where one of them can match."""
    tokenizer.prefix_search = _only_at("^", tokenizer.prefix_search.__self__).search
    tokenizer.suffix_search = _only_at(_AFFIX_START, tokenizer.suffix_search.__self__).search
    tokenizer.infix_finditer = _only_at(_AFFIX_START, tokenizer.infix_finditer.__self__).finditer
