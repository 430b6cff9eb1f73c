"""The component that merges the words of each multiword token."""

from spacy.tokens import Doc, Span

from ..._docs.multiword import find_multiwords, multiword_key


class ContractionMerger:
    """The merged token has the arc, tags and lemma of its highest word, and all words' features."""

    def __init__(self, *unused: object) -> None:
        """It has no settings and no weights."""

    def __call__(self, doc: Doc) -> Doc:
        spans = (doc[found.start : found.end] for found in find_multiwords(doc))
        with doc.retokenize() as retokenizer:
            # A line break may stand for a word that has no character of its own.
            for span in (span for span in spans if len(span) > 1 and not span[-1].is_space):
                doc.user_data.pop(multiword_key(span.start_char), None)
                retokenizer.merge(span, _annotation(span))
        return doc


def _annotation(words: Span) -> dict[str | int, str]:
    root = words.root
    features = {k: v for word in (*words, root) for k, v in word.morph.to_dict().items()}
    morph = "|".join(map("=".join, features.items()))
    return {"LEMMA": root.lemma_, "NORM": words.text.lower(), **({"MORPH": morph} if morph else {})}
