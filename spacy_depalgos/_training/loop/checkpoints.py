"""Training as a config says, with checkpoints that are whole and that a later run resumes from."""

import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from functools import partial
from itertools import count, islice, repeat
from pathlib import Path
from typing import Any

import srsly
from spacy.language import Language
from spacy.schemas import ConfigSchemaTraining
from spacy.training import loop
from spacy.util import fix_random_seed, registry, resolve_dot_names

from ..._core.memory import keep_freed_memory
from ..._io.outputs import atomic_folder
from ..distilling.word_vectors import give_word_vectors
from .capabilities import is_network
from .learners import Learners
from .steps import Evaluation, Step, take_steps

Batches = Iterable[tuple[int, Sequence[Sized]]]  # of what `Learners` prepared, with their epoch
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
    config, learners = nlp.config.interpolate(), Learners(nlp)
    settings = registry.resolve(config["training"], schema=ConfigSchemaTraining)  # type: ignore[arg-type]
    train, dev = resolve_dot_names(config, [settings["train_corpus"], settings["dev_corpus"]])
    optimizer, frozen = settings["optimizer"], settings["frozen_components"]
    if settings["seed"] is not None:
        fix_random_seed(settings["seed"])
    keep_freed_memory()
    done, best = _resume(learners, output, recipe)
    if word_vectors:
        give_word_vectors(nlp, word_vectors)
    if batches_after is None:
        corpus: Any = partial(learners.read, train)
        batches = loop.create_train_batches(
            nlp, corpus, settings["batcher"], settings["max_epochs"]
        )
        batches = islice(batches, done, None)
    else:
        batches = batches_after(done)
    evaluate = loop.create_evaluation_callback(nlp, dev, settings["score_weights"])

    def score() -> tuple[float, dict[str, Any]]:
        with nlp.use_params(optimizer.averages):
            return evaluate()

    limits = (settings[name] for name in ("eval_frequency", "patience", "max_steps"))
    evaluation, steps = Evaluation(score, *limits), _steps(nlp, learners, batches, settings, done)
    with nlp.select_pipes(disable=frozen):
        log, finish_log = settings["logger"](nlp, sys.stdout, sys.stderr)
    prepare = loop.create_before_to_disk_callback(settings["before_to_disk"])
    for progress in take_steps(steps, optimizer, evaluation, done):
        if progress.score is not None:
            with nlp.select_pipes(disable=frozen):
                loop.update_meta(settings, nlp, vars(progress))
            is_best, best = keeps_last or progress.score >= best, max(best, progress.score)
            with nlp.use_params(optimizer.averages):
                noted = {"recipe": recipe, "step": progress.step, "best": best}
                _save(prepare(nlp), output, is_best, noted)
        log(None if progress.score is None else vars(progress))
        sys.stdout.flush()
    finish_log()
    (output / "model-last" / _PROGRESS).unlink()


def _steps(
    nlp: Language, learners: Learners, batches: Batches, settings: dict[str, Any], done: int
) -> Iterator[Step]:
    rates = repeat(rate) if isinstance(rate := settings["dropout"], float) else rate
    for number, (epoch, batch), drop in zip(count(done), batches, islice(rates, done, None)):
        if settings["before_update"]:
            settings["before_update"](nlp, {"step": number, "epoch": epoch})
        yield Step(learners.update, batch, drop, epoch)


def _save(nlp: Language, output: Path, is_best: bool, progress: dict[str, Any]) -> None:
    with atomic_folder(output / "model-last") as last:
        nlp.to_disk(last)
        if is_best:
            with atomic_folder(output / "model-best") as best:
                shutil.copytree(last, best, dirs_exist_ok=True)
        srsly.write_json(last / _PROGRESS, progress)


def _resume(learners: Learners, output: Path, recipe: str) -> tuple[int, float]:
    """The steps that are done, and their best score. Linear models save too little to go on as they
    would have, and take only minutes, so they start again."""
    file = output / "model-last" / _PROGRESS
    progress: Any = srsly.read_json(file) if file.exists() else {}
    has_network = any(map(is_network, learners.components.values()))
    if not (has_network and progress.get("recipe") == recipe and progress["step"]):
        return 0, float("-inf")
    for name, pipe in learners.components.items():
        pipe.from_disk(file.parent / name, exclude=["vocab"])
        pipe._adapting = False
    print(f"Resuming after step {progress['step']}.", flush=True)
    return progress["step"], progress["best"]
