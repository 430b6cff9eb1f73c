"""How closely a student follows its teacher on text that it has not learned from, and how fast."""

import time
from collections.abc import Sequence

from spacy.language import Language
from spacy.tokens import Doc

from ..._evaluation.entity_scores import entity_f1
from ..._evaluation.metric_names import METRIC_NAMES, format_score
from ..._evaluation.scoring import Evaluation
from ..data.annotated import from_paragraphs
from ..loop.scores import Scores

_SHOWN = ("words", "sentences", "xpos", "upos", "ufeats", "lemmas", "uas", "las", "entities")
_WARM_UP = "A first call pays for setting up."
_LEAST_SECONDS = 1e-3  # Some clocks tick too seldom for a very short text.


def show_agreement(student: Language, teacher: Language, texts: Sequence[str]) -> Scores:
    """Print and return the student's scores, with the teacher's output as gold, and both speeds."""
    (wanted, teacher_speed), (found, speed) = (_timed(nlp, texts) for nlp in (teacher, student))
    gold, system = ([item.sentence for item in from_paragraphs(docs)] for docs in (wanted, found))
    scores = {**Evaluation(gold, system).scores(), "entities": entity_f1(wanted, found)}
    print(f"\nAgreement with the teacher on {sum(map(len, wanted)):,} held-out words of raw text")
    for key in _SHOWN:
        print(f"{METRIC_NAMES[key]:<12}{format_score(scores[key]):>12}")
    print(
        f"Speed in words per CPU second: the student {speed:,.0f}, the teacher "
        f"{teacher_speed:,.0f} ({speed / teacher_speed:.1f} times)"
    )
    return {**scores, "words_per_second": speed, "teacher_words_per_second": teacher_speed}


def _timed(nlp: Language, texts: Sequence[str]) -> tuple[list[Doc], float]:
    nlp(_WARM_UP)
    start = time.process_time()
    docs = list(nlp.pipe(texts))
    return docs, sum(map(len, docs)) / max(time.process_time() - start, _LEAST_SECONDS)
