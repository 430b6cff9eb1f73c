"""Writes the licence file and metadata of a ready pipeline, from its manifest and its scores."""

import textwrap
import warnings
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import spacy
import srsly
from spacy.language import Language

from .._evaluation.metric_names import format_score
from .._io.outputs import atomic_write
from .._training.data.entity_corpora import EntityScheme, names_f1
from .._training.loop.scores import Scores, measure
from .._training.recipe.project import Project
from .manifest import Manifest, Member

# Our metrics, by the names that spaCy's own pipelines use.
_SPACY_NAMES = {
    "words": "token_f",
    "sentences": "sents_f",
    "xpos": "tag_acc",
    "upos": "pos_acc",
    "ufeats": "morph_acc",
    "lemmas": "lemma_acc",
    "uas": "dep_uas",
    "las": "dep_las",
}
_WIDTH = 100


def require_test_set(project: Project) -> None:
    if not project.sources("test"):
        raise ValueError(f"{project.source('test')} is missing; set --vars.data_dir to its folder.")


def describe(
    folder: Path, name: str, member: Member, manifest: Manifest, project: Project
) -> dict[str, Any]:
    """Score the pipeline on the project's test set, rewrite its meta.json and LICENSE only, and
    return the first."""
    require_test_set(project)
    nlp = spacy.load(folder)
    scores = measure(nlp, project.data.read("test"), raw=True)
    meta: Any = srsly.read_json(folder / "meta.json")
    performance = {
        _SPACY_NAMES[key]: round(score / 100, 4)
        for key in manifest.metrics or _SPACY_NAMES
        if (score := scores[key]) is not None
    }
    method = (
        f"The test set of {project.treebank}, from raw text: F1 by the rules of the CoNLL 2018 "
        "shared task."
    )
    for corpus, scheme in _entity_test_sets(nlp, manifest, project):
        performance["ents_f"] = round(names_f1(nlp, corpus, scheme) / 100, 4)
        method += " ents_f is for people, organisations and places in the test set of its entities."
    # A recipe whose labels are not the treebank's has left its own scores, with their method.
    others = meta.get("performance", {}) if manifest.metrics else {}
    note = meta.get("performance_data", "").removeprefix(method).strip() if manifest.metrics else ""
    meta.update(
        name=manifest.name,
        version=manifest.version,
        description=member.description,
        license=manifest.license,
        sources=[
            {key: value for key, value in asdict(credit).items() if key != "notice"}
            for credit in manifest.credits
        ],
        spacy_version=">=3.8.0,<3.9.0",
        spacy_git_version="",
        performance=others | performance,
        performance_data=f"{method} {note}".strip(),
    )
    texts = {"meta.json": srsly.json_dumps(meta, indent=2), "LICENSE": licence_text(manifest)}
    write_texts(folder, texts)
    print(f"Scores of {name} on the test set: {meta['performance']}")
    if member.floors and project.sources("dev"):
        _show_floors(name, measure(nlp, project.data.read("dev"), raw=True), member.floors)
    return meta


def _entity_test_sets(
    nlp: Language, manifest: Manifest, project: Project
) -> list[tuple[Path, EntityScheme]]:
    teachers = (variables.get("teacher", "") for variables in manifest.rounds)
    rounds = (replace(project, teacher=teacher) for teacher in teachers if "ner" in nlp.pipe_names)
    corpora = (corpus for each in rounds for corpus in each.entity_corpora)
    return [(file, scheme) for files, scheme in corpora for file in files.get("test", ())][:1]


def _show_floors(name: str, scores: Scores, floors: Mapping[str, float]) -> None:
    shown = (f"{key} {format_score(scores[key])} ({floor})" for key, floor in floors.items())
    print(f"On the dev set, with the manifest's floors: {', '.join(shown)}")
    if low := [key for key, floor in floors.items() if (scores[key] or 0) < floor]:
        warnings.warn(f"{name} is below its manifest's floor for {', '.join(low)}", stacklevel=1)


def write_texts(folder: Path, texts: Mapping[str, str]) -> None:
    for name, text in texts.items():
        with atomic_write(folder / name) as file:
            file.write(text.encode())


def licence_text(manifest: Manifest) -> str:
    blocks = [
        f"The weights in this folder are licensed under {manifest.license}:\n{manifest.license_url}"
    ]
    if manifest.license_note:
        blocks.append(textwrap.fill(manifest.license_note, _WIDTH))
    for use, credits, _ in manifest.sources:
        lines = (
            textwrap.fill(
                f"- {c.name}, by {c.author} ({c.license})", _WIDTH, subsequent_indent="  "
            )
            + f"\n  {c.url}"
            for c in credits
        )
        blocks += [textwrap.fill(f"{use}:", _WIDTH), "\n".join(lines)]
    for credit in manifest.credits:
        if credit.notice:
            title = f"The notice of {credit.name}"
            blocks += [f"{title}\n{'=' * len(title)}", credit.notice.strip()]
    return "\n\n".join(blocks) + "\n"
