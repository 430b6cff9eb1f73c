"""The recipe of en_web: a student of spaCy's English pipeline, with its tokens and components."""

from copy import deepcopy
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.util import load_config, minibatch
from spacy.vocab import Vocab

from .._catalog.loading import load_pipeline
from .._catalog.ready import path
from .._io.files import list_entries
from .._io.outputs import atomic_folder
from .._network.layers.affix_embed import coarsen_rare_rows
from .._text.tokenizer.english import _AFFIX_START, _only_at
from .._training.data.corpus import tagged_examples
from .._training.distilling.distiller import Distiller, take_plan
from .._training.distilling.labelling import Teacher, labelled_parts
from .._training.distilling.teacher_alone import teacher_tokenizer
from .._training.recipe.project import Project
from .._training.recipe.stages import Recipe, Stage
from .._training.recipe.student_plans import StudentPlan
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
    source: Path

    def _count_sample(self) -> None:
        super()._count_sample()
        ours, theirs = (nlp.get_pipe("parser") for nlp in (self._nlp, spacy.load(self.source)))
        web_start.take_encoder(ours, theirs)


def plan(project: Project, recipe: Recipe) -> Path:
    """The teacher labels the raw text and the treebank's, whose own trees are not used."""
    if not (project.raw and project.teacher):
        raise ValueError("en_web learns from a teacher alone, so it needs --vars.raw_dir.")
    web, data, source = _WebPlan(project, recipe), project.corpus_folder("web"), path("en_neural")
    treebank, parts = web.corpora(), web.labelled().parts
    assert parts is not None
    vectors = project.corpus("web_vectors").with_suffix(".tables")
    network, output = project.pipeline("web_network"), project.trained("web")
    config, seed, raw, lexicon = project.config("web"), project.seed, project.raw, project.lexicon
    for stage in (
        _WriteData(output=data, treebank=treebank, parts=parts, teacher=web.teacher()),
        _WriteVectors(output=vectors, raw=raw),
        _Train(output=network, config=config, data=data, vectors=vectors, source=source, seed=seed),
        _Assemble(
            output=output, network=network, data=data, source=source, raw=raw, lexicon=lexicon
        ),
    ):
        recipe.add(stage)
    web.stack_algorithms(output, data / "treebank.spacy", data / "dev.spacy")
    return output


class _WebPlan(StudentPlan):
    def shards(self) -> Path:
        return self.project.corpus_folder("web") / "shards"


@dataclass(frozen=True, kw_only=True)
class _WriteData(Stage):
    treebank: Path
    parts: Path
    teacher: Teacher

    def run(self) -> None:
        docs = chain.from_iterable(read_docs(part, Vocab()) for part in labelled_parts(self.parts))
        texts = (doc.text.strip() for doc in read_docs(self.treebank, Vocab()))
        with atomic_folder(self.output) as folder:
            write_docs(load_pipeline(self.teacher.name).pipe(texts), folder / "treebank.spacy")
            write_docs(islice(docs, _HELD_OUT_DOCS), folder / "dev.spacy")
            for number, shard in enumerate(minibatch(docs, _DOCS_PER_SHARD)):
                write_docs(shard, folder / "shards" / f"{number:03}.spacy")


@dataclass(frozen=True, kw_only=True)
class _WriteVectors(Stage):
    raw: Path

    def run(self) -> None:
        web_start.write_vectors(self.raw, _STOCK, self.output)


@dataclass(frozen=True, kw_only=True)
class _Train(Stage):
    config: Path
    data: Path
    vectors: Path
    source: Path  # a pipeline whose encoder it starts from
    seed: int

    def run(self) -> None:
        config, data = load_config(self.config), self.data
        plan, optimizer = take_plan(config), deepcopy(config["training"]["optimizer"])
        config["paths"].update(gold=str(data / "treebank.spacy"), dev=str(data / "dev.spacy"))
        config["system"]["seed"] = self.seed
        distiller = _FromEncoder(init_nlp(config), plan, {"gold": data / "shards"}, optimizer)
        distiller.source = self.source
        distiller.train(self.output.parent, self.digest, self.vectors)


@dataclass(frozen=True, kw_only=True)
class _Assemble(Stage):
    """Puts the other components around a trained network."""

    network: Path
    data: Path
    source: Path  # a pipeline whose splitter is better than the teacher's
    raw: Path
    lexicon: str

    def run(self) -> None:
        with atomic_folder(self.output) as folder:
            _assemble(self).to_disk(folder)


def _assemble(stage: _Assemble) -> Language:
    network, data = spacy.load(stage.network), stage.data
    nlp: Any = teacher_tokenizer(spacy.load(_STOCK), "spacy_depalgos.RuleTokenizer.v1")
    _quicken(nlp.tokenizer)
    copy_component(spacy.load(stage.source), "senter", nlp)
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
    lemmatizer.initialize(examples.copy, lexicon=stage.lexicon, plain_text=str(stage.raw))
    for _ in range(_LEMMATIZER_EPOCHS):
        lemmatizer.update(examples, drop=_LEMMATIZER_DROPOUT)
    parser.calibrate(tagged_examples(nlp, read_docs(data / "dev.spacy", nlp.vocab), ["parser"]))
    return nlp


def _quicken(tokenizer: Any) -> None:
    """The same rules, tried only where one of them can match."""
    tokenizer.prefix_search = _only_at("^", tokenizer.prefix_search.__self__).search
    tokenizer.suffix_search = _only_at(_AFFIX_START, tokenizer.suffix_search.__self__).search
    tokenizer.infix_finditer = _only_at(_AFFIX_START, tokenizer.infix_finditer.__self__).finditer
