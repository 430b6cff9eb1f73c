"""For `nlp.update` on a loaded pipeline, whose Docs come without the tags that training had."""

from collections.abc import Sequence

from spacy.language import Language
from spacy.training import Example


def supply_tags(
    nlp: Language, reader: object, attributes: Sequence[str], examples: list[Example]
) -> None:
    """Run the components before `reader` that set these attributes, on the Docs that lack them."""
    docs = [e.predicted for e in examples if not all(map(e.predicted.has_annotation, attributes))]
    wanted = {f"token.{name.lower()}" for name in attributes}
    for name, component in nlp.pipeline if docs else ():
        if component is reader:
            return
        if wanted & set(nlp.get_pipe_meta(name).assigns) or hasattr(component, "listeners"):
            docs = list(
                component.pipe(docs) if hasattr(component, "pipe") else map(component, docs)
            )
