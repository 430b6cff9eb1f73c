"""The factory depalgos_quantized_teacher, which only the workflow adds."""

from dataclasses import dataclass

from ..._core.settings import Settings, register_factory


@dataclass(frozen=True)
class QuantizedSettings(Settings):
    teacher: str = ""  # a package or a folder


make_quantized_teacher = register_factory(
    "depalgos_quantized_teacher",
    f"{__package__}.quantized_teacher:QuantizedTeacher",
    QuantizedSettings,
    model=None,
    scorer=None,
    assigns=["token.head", "token.dep", "token.is_sent_start", "doc.sents"],
)
