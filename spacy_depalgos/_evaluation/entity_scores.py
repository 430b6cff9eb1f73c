"""How well entities agree with gold ones."""

from collections.abc import Collection, Iterable

from spacy.tokens import Doc


def entity_f1(
    gold: Iterable[Doc], system: Iterable[Doc], types: Collection[str] | None = None
) -> float | None:
    """In percent, by characters and type, for pairs of Docs with the same text. None if either
    side has no word on entities. An entity counts if it is of one of the `types`, and if the gold
    Doc says of each of its words whether it is in an entity."""
    right = total = 0
    has_gold = has_system = False
    for reference, doc in zip(gold, system, strict=True):
        has_gold |= reference.has_annotation("ENT_IOB")
        has_system |= doc.has_annotation("ENT_IOB")
        unknown = {
            at for t in reference if not t.ent_iob for at in range(t.idx, t.idx + len(t.text))
        }
        wanted, found = (
            {
                (entity.start_char, entity.end_char, entity.label_)
                for entity in side.ents
                if (types is None or entity.label_ in types)
                and unknown.isdisjoint(range(entity.start_char, entity.end_char))
            }
            for side in (reference, doc)
        )
        right, total = right + 2 * len(wanted & found), total + len(wanted) + len(found)
    return 100 * right / total if total and has_gold and has_system else None
