"""The stage that lets a transformer pipeline of spaCy's label text with our 8-bit kernels."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from spacy.util import load_config

from ..._catalog.loading import load_pipeline
from ..._io.outputs import atomic_folder
from ..recipe.stages import Stage
from .labelling import Teacher
from .selection import read_paragraphs
from .teacher_alone import teacher_tokenizer

_TRANSFORMER = "curated_transformer"
_SAMPLE_PARAGRAPHS, _SAMPLE_CHARACTERS = 80, 300


def has_transformer(folder: Path) -> bool:
    configs = map(load_config, islice(folder.rglob("config.cfg"), 1))
    parts = (part for config in configs for part in config["components"].values())
    return any(part.get("factory") == _TRANSFORMER for part in parts)


@dataclass(frozen=True, kw_only=True)
class QuantizeTeacher(Stage):
    teacher: Teacher
    texts: Path  # in random order; the scales are chosen on the first of them

    def run(self) -> None:
        nlp = teacher_tokenizer(load_pipeline(self.teacher.name))
        config = {"teacher": self.teacher.name}
        quantized: Any = nlp.add_pipe("depalgos_quantized_teacher", config=config)
        sample = islice(read_paragraphs(self.texts), _SAMPLE_PARAGRAPHS)
        quantized.fit(text[:_SAMPLE_CHARACTERS] for text in sample)
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)
