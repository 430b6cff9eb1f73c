"""The teacher's analysis of raw text, as shards of Docs that a student can stream."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, count
from pathlib import Path

from spacy.util import minibatch
from spacy.vocab import Vocab

from ..._catalog.loading import load_pipeline
from ..._catalog.ready import portable_name
from ..._catalog.versions import pipeline_version
from ..._core.threads import count_cores
from ..._docs.sentences import sentence_starts
from ..._io.files import list_entries
from ..._io.outputs import atomic_folder, atomic_write
from ..._network.encoders.device import encoder_device
from ...treebank.docs import read_docbin, read_docs, write_docs
from ..data.annotated import Annotated, as_docs, from_paragraphs, has_features, read_file
from ..recipe.project import Project
from ..recipe.remaking import make, run_module
from .case_augmentation import partly_careless
from .selection import by_file, count_words, draw_paragraphs, take_words
from .uncertainty_sampling import POOL_RATIO, doubtful_sentences

_SENTENCES_PER_SHARD = 5000
# Longer sentences are mostly tables and failures of the splitter, and cost most to train on.
_LONGEST_SENTENCE = 80
# Each worker holds a copy of the teacher.
_MAX_WORKERS = 8
# A .spacy file is read whole, so a large text is labelled in parts.
_WORDS_PER_PART = 2_000_000
_HELD_OUT_WORDS, _HELD_OUT_SHARE = 20_000, 0.1


def held_out_text(project: Project) -> Path:
    """Without a treebank: paragraphs that the student does not learn from."""
    return project.corpus("held_out").with_suffix(".txt")


def label_text(project: Project, teacher: str) -> list[Path]:
    """Return .spacy files with a Doc for each paragraph. Only what is out of date is redone."""
    if not teacher:
        return []
    texts = project.corpus_folder("chosen_text")
    inputs = [Path(project.raw_dir)]
    if project.has_treebank:
        inputs.append(project.corpus("train"))
    inputs += filter(None, [project.chooser_folder])
    settings = (project.raw_words, project.seed, *filter(None, [project.careless_percent]))
    make(texts, inputs, settings, partial(_choose_text, project, texts))
    workers = ["--workers", min(count_cores(), _MAX_WORKERS) if encoder_device() == "cpu" else 1]
    options: list[object] = ["--input-format", "paragraphs", "--progress", "--model", teacher]
    options += ["--scheduler", project.scheduler] if project.scheduler else workers
    version, parts = pipeline_version(portable_name(teacher)), []
    for text in list_entries(texts):
        output = project.corpus(f"labelled_{text.stem}")
        command = ["parse", text, "--output", output, *options]
        build = partial(run_module, "spacy_depalgos", *command, one_thread=True)
        parts.append(make(output, [text], version, build))
    return parts


def _choose_text(project: Project, output: Path) -> None:
    raw = Path(project.raw_dir)
    if project.has_treebank:
        docs = list(read_docs(project.corpus("train"), Vocab()))
        treebank = " ".join(doc.text for doc in docs)
        length = count_words(treebank) / sum(len(sentence_starts(doc)) for doc in docs)
        pool = project.raw_words * (POOL_RATIO if project.chooser else 1)
        paragraphs = draw_paragraphs(raw, treebank, pool, project.seed, length)
        vary = partial(partly_careless, share=project.careless_percent / 100, seed=project.seed)
        if project.chooser:
            chooser = load_pipeline(project.chooser, confidence=True)
            kinds = list(map(vary, by_file(paragraphs, raw)))
            paragraphs = doubtful_sentences(chooser, kinds, project.raw_words, project.seed)
        else:
            paragraphs = vary(paragraphs)
    else:
        held_out = min(_HELD_OUT_WORDS, round(_HELD_OUT_SHARE * project.raw_words))
        paragraphs = draw_paragraphs(raw, "", project.raw_words + held_out, project.seed)
        _write_lines(_take_held_out(paragraphs, raw), held_out_text(project))
    with atomic_folder(output) as folder:
        for number in count():
            if not paragraphs:
                break
            _write_lines(take_words(paragraphs, _WORDS_PER_PART), folder / f"{number:03}.txt")


def _take_held_out(paragraphs: list[str], raw: Path) -> list[str]:
    words = sum(map(count_words, paragraphs))
    held_out = take_words(paragraphs, min(_HELD_OUT_WORDS, _HELD_OUT_SHARE * words))
    if not paragraphs:
        raise ValueError(
            f"{raw} gives {len(held_out)} different paragraph(s), too few to learn from and to "
            "score on. Give more text or more --raw-words, with a paragraph to a line."
        )
    return held_out


def _write_lines(lines: Iterable[str], path: Path) -> None:
    with atomic_write(path) as file:
        file.writelines(f"{line}\n".encode() for line in lines)


def labelled_sentences(project: Project, parts: Sequence[Path]) -> Iterator[Annotated]:
    """Read the teacher's `parts`, and then the text that was labelled already."""
    items = chain(
        *(_read_part(part) for part in parts),
        *(read_file(file, *project.reading) for file in project.labelled),
    )
    usual = (item for item in items if len(item.sentence.words) <= _LONGEST_SENTENCE)
    if (first := next(usual, None)) is None:
        raise ValueError(
            f"The labelled text has no sentences of up to {_LONGEST_SENTENCE} words. Check where "
            "its teacher ends sentences."
        )
    yield first
    yield from usual


def _read_part(part: Path) -> Iterator[Annotated]:
    yield from from_paragraphs(read_docbin(part, Vocab()))


def write_shards(items: Iterable[Annotated], output: Path) -> None:
    morphology = False
    with atomic_folder(output) as folder:
        for number, shard in enumerate(minibatch(items, _SENTENCES_PER_SHARD)):
            morphology = morphology or has_features(shard)
            write_docs(
                as_docs(shard, Vocab(), morphology=morphology), folder / f"{number:05}.spacy"
            )
