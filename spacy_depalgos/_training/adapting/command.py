"""Adapts each part of a pipeline, and keeps the changes that help on held-out sentences."""

from collections.abc import Sequence
from dataclasses import dataclass

from spacy.language import Language

from ..._catalog.loading import load_pipeline
from ..._io.outputs import atomic_folder
from ..data.annotated import Annotated
from ..data.label_schemes import require_one_scheme
from ..data.treebank import Treebank
from ..loop.scores import show_scores
from ..recipe.check import check_text
from ..recipe.stages import Stage
from .entities import adapt_entities, learns_entities
from .naming import describe_change, write_licence
from .syntax import adapt_syntax, learners, teaches_syntax
from .trials import Base


@dataclass(frozen=True, kw_only=True)
class Adapt(Stage):
    base: Base
    data: Treebank
    name: str  # of the new pipeline

    def run(self) -> None:
        items, base = self.data.read("train"), self.base.name
        dev, test = (_read_gold(self.data, part) for part in ("dev", "test"))
        check_text(self.base.raw)
        nlp, named = load_pipeline(base), self.data.named("train")
        if not learners(nlp):
            raise ValueError(f"--base {base} has no component of spacy-depalgos to adapt.")
        _check_labels(nlp, base, items, named)
        types = _entity_types(items)
        if types and not learns_entities(nlp):
            print(f"{base} leaves out the entities; only those of depalgos_neural can be adapted.")
            types = set()
        if not types and not any(map(teaches_syntax, items)):
            raise ValueError(f"{named} has no trees, tags or entities that {base} can learn from.")
        changed = adapt_syntax(nlp, items, dev, self.base)
        if types and adapt_entities(nlp, items, dev, self.base):
            changed.append("entities")
        self._save(nlp, changed)
        if gold := test or dev:
            title = "test" if test else "dev"
            show_scores(load_pipeline(str(self.output)), gold, title, _entity_types(gold) | types)

    def _save(self, nlp: Language, changed: list[str]) -> None:
        base = self.base.name
        if changed:
            print(f"\nAdapted: {', '.join(changed)}.")
        else:
            print(
                "\nNothing helped on held-out sentences, so the pipeline has the weights of "
                f"{base}."
            )
        note = describe_change(nlp, self.name, changed)
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)
            write_licence(base, note, folder)


def _read_gold(data: Treebank, part: str) -> list[Annotated]:
    gold = []
    for file in data.files[part]:
        items = data.read_file(file)
        if not any(item.has_heads or item.entities for item in items):
            raise ValueError(
                f"{file} has no heads or entities to score against; mend or remove it."
            )
        gold += items
    return gold


def _entity_types(items: Sequence[Annotated]) -> set[str]:
    return {label for item in items for label in item.entity_types}


def _check_labels(nlp: Language, base: str, items: Sequence[Annotated], named: str) -> None:
    parsers = [pipe for n, pipe in nlp.pipeline if "token.head" in nlp.get_pipe_meta(n).assigns]
    known = [label for parser in parsers for label in getattr(parser, "labels", ())]
    given = [word.deprel for item in items if item.has_heads for word in item.sentence.words]
    if known:
        require_one_scheme(known, base, given, named)
