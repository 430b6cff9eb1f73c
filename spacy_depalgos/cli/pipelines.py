"""The `pipelines` command."""

from typing import Any

import srsly

from .._catalog.installing import how_to_install
from .._catalog.ready import bundled_names, packaged_names, read_index, ready_folder

_SCORES = {
    "Words": "token_f",
    "Sentences": "sents_f",
    "UPOS": "pos_acc",
    "Lemmas": "lemma_acc",
    "UAS": "dep_uas",
    "LAS": "dep_las",
}
_NOTE = (
    "Scores are F1 from raw text, on the test set of each pipeline's own treebank. A dash stands\n"
    "where its labels are not the treebank's."
)


def pipelines() -> None:
    """List the ready pipelines, their scores and licences, and how to install the missing ones."""
    index, missing = read_index(), dict[str, list[str]]()
    rows = [["Name", *_SCORES, "Licence", "Status"]]
    for name, package in (dict.fromkeys(bundled_names(), "") | packaged_names()).items():
        if folder := ready_folder(name):
            meta: Any = srsly.read_json(folder / "meta.json")
            status = "installed" if package else "bundled"
        else:
            meta, status = index.get(package, {}).get(name, {}), "not installed"
            missing.setdefault(package, []).append(name)
        scores = (meta.get("performance", {}).get(key) for key in _SCORES.values())
        cells = ("-" if score is None else f"{100 * score:.1f}" for score in scores)
        rows.append([name, *cells, meta.get("license", ""), status])
    widths = [max(map(len, column)) for column in zip(*rows)]
    sides = ["<", *">" * len(_SCORES), "<", "<"]
    for row in rows:
        print(
            "  ".join(f"{c:{side}{width}}" for c, side, width in zip(row, sides, widths)).rstrip()
        )
    print(f"\n{_NOTE}")
    if missing:
        print("\nTo install")
    for package, names in missing.items():
        print(f"  {', '.join(names)}\n    {how_to_install(package)}")
