"""spaCy's training loop, with checkpoints that are whole and that a later run resumes from."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language
from spacy.schemas import ConfigSchemaTraining
from spacy.training import Example, loop
from spacy.util import fix_random_seed, registry, resolve_dot_names

from ..._io.outputs import atomic_folder
from ..distilling.word_vectors import give_word_vectors
from .capabilities import is_network, is_trainable

Batches = Iterable[tuple[int, list[Example]]]  # each with its epoch
_PROGRESS = "progress.json"


def run_training(
    nlp: Language,
    output: Path,
    recipe: str,
    batches_after: Callable[[int], Batches] | None = None,
    word_vectors: Path | None = None,
    keeps_last: bool = False,
) -> None:
    """Train an initialized pipeline as its config says, into model-best and model-last.

    A network goes on from the last checkpoint of an unfinished run with the same `recipe`.
    `batches_after` replaces the config's batches, and is given the number of steps that are done.
    With `keeps_last`, model-best is the last checkpoint, whatever its score.
    """
    config = nlp.config.interpolate()
    settings = registry.resolve(config["training"], schema=ConfigSchemaTraining)  # type: ignore[arg-type]
    train, dev = resolve_dot_names(config, [settings["train_corpus"], settings["dev_corpus"]])
    optimizer, frozen = settings["optimizer"], settings["frozen_components"]
    if settings["seed"] is not None:
        fix_random_seed(settings["seed"])
    done, best = _resume(nlp, output, recipe, frozen)
    if word_vectors:
        give_word_vectors(nlp, word_vectors)
    if batches_after is None:
        batches = loop.create_train_batches(nlp, train, settings["batcher"], settings["max_epochs"])
        batches = islice(batches, done, None)
    else:
        batches = batches_after(done)
    for _ in range(done):
        optimizer.step_schedules()
    passed_on = (
        "dropout",
        "accumulate_gradient",
        "patience",
        "eval_frequency",
        "annotating_components",
        "before_update",
    )
    evaluate = loop.create_evaluation_callback(nlp, dev, settings["score_weights"])
    steps = loop.train_while_improving(
        nlp,
        optimizer,
        batches,
        evaluate,
        max_steps=settings["max_steps"] and max(settings["max_steps"] - done, 1),
        exclude=frozen,
        **{name: settings[name] for name in passed_on},
    )
    with nlp.select_pipes(disable=frozen):
        log, finish_log = settings["logger"](nlp, sys.stdout, sys.stderr)
    prepare = loop.create_before_to_disk_callback(settings["before_to_disk"])
    for info in _scored_at_the_end(nlp, optimizer, steps, evaluate):
        if info["score"] is not None:
            info["step"] += done
            with nlp.select_pipes(disable=frozen):
                loop.update_meta(settings, nlp, info)
            is_best, best = keeps_last or info["score"] >= best, max(best, info["score"])
            with nlp.use_params(optimizer.averages):
                progress = {"recipe": recipe, "step": info["step"], "best": best}
                _save(prepare(nlp), output, is_best, progress)
        log(None if info["score"] is None else info)
        sys.stdout.flush()
    finish_log()
    (output / "model-last" / _PROGRESS).unlink()


def _scored_at_the_end(
    nlp: Language, optimizer: Any, steps: Iterable[Any], evaluate: Callable[[], Any]
) -> Iterator[dict[str, Any]]:
    """spaCy scores only every `eval_frequency` steps, and any steps after that would be lost."""
    info = None
    for _, info, _ in steps:
        yield info
    if info is not None and info["score"] is None:
        with nlp.use_params(optimizer.averages):
            info["score"], info["other_scores"] = evaluate()
        yield info


def _save(nlp: Language, output: Path, is_best: bool, progress: dict[str, Any]) -> None:
    with atomic_folder(output / "model-last") as last:
        nlp.to_disk(last)
        if is_best:
            with atomic_folder(output / "model-best") as best:
                shutil.copytree(last, best, dirs_exist_ok=True)
        srsly.write_json(last / _PROGRESS, progress)


def _resume(nlp: Language, output: Path, recipe: str, frozen: list[str]) -> tuple[int, float]:
    """The steps that are done, and their best score. Linear models save too little to go on as they
    would have, and take only minutes, so they start again."""
    file = output / "model-last" / _PROGRESS
    progress: Any = srsly.read_json(file) if file.exists() else {}
    learners: dict[str, Any] = {
        name: pipe for name, pipe in nlp.pipeline if name not in frozen and is_trainable(pipe)
    }
    has_network = any(map(is_network, learners.values()))
    if not (has_network and progress.get("recipe") == recipe and progress["step"]):
        return 0, float("-inf")
    for name, pipe in learners.items():
        pipe.from_disk(file.parent / name, exclude=["vocab"])
        pipe._adapting = False
    print(f"Resuming after step {progress['step']}.", flush=True)
    return progress["step"], progress["best"]
