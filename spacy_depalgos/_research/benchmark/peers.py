"""Train the parsers that the benchmark compares with."""

import json
import sys
from pathlib import Path

from ..._training.recipe.processes import run_module
from ..._training.recipe.project import Project

UDPIPE_OPTIONS = {
    "tokenizer": "epochs=20",
    "tagger": "iterations=10",
    "parser": "transition_system=swap",
}


def train_spacy(project: Project, model: Path) -> None:
    """spaCy's own recipe for speed, without vectors, until dev scores level off."""
    model.parent.mkdir(parents=True, exist_ok=True)
    config, corpus = model.parent / "config.cfg", project.corpus("train").parent
    recipe = ["--lang", project.lang, "--pipeline", "tagger,parser", "--optimize", "efficiency"]
    run_module("spacy", "init", "config", config, *recipe, "--force")
    paths = ["--paths.train", str(corpus / "train.spacy"), "--paths.dev", str(corpus / "dev.spacy")]
    reader = ["--corpora.train.gold_preproc", "true", "--corpora.dev.gold_preproc", "true"]
    run_module("spacy", "train", config, "--output", model.parent, *paths, *reader)


def train_udpipe(project: Project, model: Path) -> None:
    from ufal import udpipe

    def read(file: Path) -> list:
        reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
        reader.setText(file.read_text(encoding="utf-8"))
        while reader.nextSentence(sentence := udpipe.Sentence()):
            sentences.append(sentence)
        return sentences

    train, dev = project.source("train"), project.source("dev")
    error, options = udpipe.ProcessingError(), UDPIPE_OPTIONS.values()
    data = udpipe.Trainer.train("morphodita_parsito", read(train), read(dev), *options, error)
    if error.occurred():
        sys.exit(f"UDPipe could not train: {error.message}")
    model.parent.mkdir(parents=True, exist_ok=True)
    model.with_suffix(".json").write_text(json.dumps(UDPIPE_OPTIONS))
    model.write_bytes(data)
