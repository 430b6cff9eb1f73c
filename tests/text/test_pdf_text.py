"""Text from PDFs, in which a blank line may stand inside a sentence."""

import pytest

import spacy_depalgos
from spacy_depalgos._shards import passages
from spacy_depalgos._shards.passages import Passage, cut_passages, join_unfinished

PAGES = (
    "The committee met in the spring and agreed that the\n\n\f"
    "bridge should be closed until the engineers from\n\n"
    "Glasgow had seen it.\n\nNobody objected."
)


def joined(text):
    return list(join_unfinished(cut_passages([text], by_line=False)))


@pytest.mark.parametrize("ends, count", [(True, 4), (False, 2)])
def test_the_setting_leaves_a_blank_line_to_the_model(ends, count):
    config = {"components.senter.blank_line_ends_sentence": ends}
    sentences = list(spacy_depalgos.load("en", config=config)(PAGES).sents)
    assert len(sentences) == count and sentences[-1].text == "Nobody objected."


def test_only_a_sure_end_keeps_its_paragraph():
    assert joined(
        "We asked\nDr.\n\nLee, who\nagreed.”\n\nThen etcetera.\n\nécrit\n\n好。\n\n对"
    ) == [
        Passage("We asked Dr. Lee, who agreed.”", True, True, (9, 13, 22)),
        Passage("Then etcetera. écrit 好。", True, True, (15, 21)),
        Passage("对", True, True),
    ]


def test_joined_passages_stay_bounded(monkeypatch):
    monkeypatch.setattr(passages, "MAX_PASSAGE_CHARACTERS", 20)
    text = "one two\n\n" * 9 + "x" * 50 + "\n\nend"
    found = joined(text)
    assert max(len(passage.text) for passage in found) == 20
    assert "".join(p.text + " " * p.space_after for p in found).split() == text.split()
