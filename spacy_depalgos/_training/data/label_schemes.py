"""Telling a few new labels from another scheme of labels, which one parser cannot also follow."""

from collections import Counter
from collections.abc import Iterable

# Names that only Universal Dependencies 2 has, and those that older schemes have in their place.
_UNIVERSAL = ("obj", "obl", "fixed", "flat")
_OLDER = ("dobj", "pobj", "prep", "nsubjpass", "auxpass", "mwe")
_NOT_RELATIONS = {"", "_", "root", "ROOT"}
_MOST_NEW_LABELS, _MOST_NEW_SHARE = 2, 0.05


def require_one_scheme(known: Iterable[str], owner: str, given: Iterable[str], source: str) -> None:
    """`given` has the label of each word of `source`. Subtypes do not count."""
    own = {label.partition(":")[0] for label in known}
    counts = Counter(label.partition(":")[0] for label in given)
    new = Counter({name: n for name, n in counts.items() if name not in own | _NOT_RELATIONS})
    for ours, theirs in ((_UNIVERSAL, _OLDER), (_OLDER, _UNIVERSAL)):
        mine = [name for name in ours if name in own and name not in counts]
        if mine and (rivals := [name for name in theirs if name in new]):
            _refuse(owner, source, f"it has '{rivals[0]}', and {owner} has '{mine[0]}'")
    share = new.total() / max(counts.total(), 1)
    if len(new) > _MOST_NEW_LABELS and share > _MOST_NEW_SHARE:
        commonest = ", ".join(repr(name) for name, _ in new.most_common(3))
        _refuse(owner, source, f"{share:.0%} of its labels are new, such as {commonest}")


def _refuse(owner: str, source: str, reason: str) -> None:
    raise ValueError(
        f"{source} has another label scheme than {owner}: {reason}. One parser cannot follow two "
        "schemes at once."
    )
