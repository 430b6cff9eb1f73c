"""The factory depalgos_merge_contractions."""

from ..._core.settings import Settings, register_factory

make_merger = register_factory(
    "depalgos_merge_contractions",
    f"{__package__}.merger:ContractionMerger",
    Settings,
    model=None,
    scorer=None,
    retokenizes=True,
)
