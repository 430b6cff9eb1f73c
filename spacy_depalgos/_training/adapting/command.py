"""Adapts each part of a pipeline, and keeps the changes that help on held-out sentences."""

from collections.abc import Sequence
from pathlib import Path

from spacy.language import Language

from ..._catalog.loading import load_pipeline
from ..._io.outputs import atomic_folder
from ..data.annotated import Annotated
from ..data.label_schemes import require_one_scheme
from ..loop.scores import show_scores
from ..recipe.check import check_text
from ..recipe.project import Project
from ..recipe.treebank_source import read_part, read_source
from .entities import adapt_entities, learns_entities
from .naming import describe_change, write_licence
from .syntax import adapt_syntax, learners, teaches_syntax


def adapt(project: Project, name: str) -> Path:
    """Return the folder of the adapted pipeline, which is in the project's."""
    items, base = read_part(project, "train"), project.base
    dev, test = (_read_gold(project, part) for part in ("dev", "test"))
    check_text(project)
    nlp = load_pipeline(base)
    if not learners(nlp):
        raise ValueError(f"--base {base} has no component of spacy-depalgos to adapt.")
    _check_labels(nlp, items, project)
    types = _entity_types(items)
    if types and not learns_entities(nlp):
        print(f"{base} leaves out the entities; only those of depalgos_neural can be adapted.")
        types = set()
    if not types and not any(map(teaches_syntax, items)):
        raise ValueError(
            f"{project.named('train')} has no trees, tags or entities that {base} can learn from."
        )
    changed = adapt_syntax(nlp, items, dev, project)
    if types and adapt_entities(nlp, items, dev, project):
        changed.append("entities")
    if changed:
        print(f"\nAdapted: {', '.join(changed)}.")
    else:
        print(f"\nNothing helped on held-out sentences, so the pipeline has the weights of {base}.")
    note = describe_change(nlp, name, changed)
    folder = project.folder / "adapted"
    with atomic_folder(folder) as fresh:
        nlp.to_disk(fresh)
        write_licence(base, note, fresh)
    if gold := test or dev:
        title = "test" if test else "dev"
        show_scores(load_pipeline(str(folder)), gold, title, _entity_types(gold) | types)
    return folder


def _read_gold(project: Project, part: str) -> list[Annotated]:
    gold = []
    for file in project.sources(part):
        items = read_source(project, file)
        if not any(item.has_heads or item.entities for item in items):
            raise ValueError(
                f"{file} has no heads or entities to score against; mend or remove it."
            )
        gold += items
    return gold


def _entity_types(items: Sequence[Annotated]) -> set[str]:
    return {label for item in items for label in item.entity_types}


def _check_labels(nlp: Language, items: Sequence[Annotated], project: Project) -> None:
    parsers = [pipe for n, pipe in nlp.pipeline if "token.head" in nlp.get_pipe_meta(n).assigns]
    known = [label for parser in parsers for label in getattr(parser, "labels", ())]
    given = [word.deprel for item in items if item.has_heads for word in item.sentence.words]
    if known:
        require_one_scheme(known, project.base, given, project.named("train"))
