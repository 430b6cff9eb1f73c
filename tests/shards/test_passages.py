import random
import re

import pytest
import spacy

from spacy_depalgos._shards import passages
from spacy_depalgos._shards.passages import Passage, cut_long_runs, cut_passages
from spacy_depalgos._shards.tokenizing import BulkTokenizer


def test_paragraphs_and_lines():
    text = " a\tb\nc\0d \n \n\ne\u0301"
    assert [p.text for p in cut_passages([text], by_line=False)] == ["a b c d", "é"]
    assert [p.text for p in cut_passages([text], by_line=True)] == ["a b", "c d", "é"]


def test_long_paragraph_is_cut_at_a_sentence_end():
    sentence = "It was Mr. Hale who came home."
    first, *rest = cut_passages([f"{sentence} " * 8000], by_line=False)
    assert first.opens_paragraph and len(rest) == 2
    assert not any(passage.opens_paragraph for passage in rest)
    assert all(p.text.startswith(sentence) and p.text.endswith(sentence) for p in [first, *rest])


@pytest.mark.parametrize("by_line", [False, True])
def test_no_text_is_lost_and_chunk_ends_do_not_matter(monkeypatch, by_line):
    monkeypatch.setattr(passages, "MAX_PASSAGE_CHARACTERS", 20)
    rng = random.Random(0)
    for _ in range(300):
        text = "".join(rng.choices(["abcd", "E", ".", "。", " ", " ", "\t", "\n", "x" * 15], k=40))
        cuts = [0, *sorted(rng.choices(range(len(text)), k=20)), len(text)]
        found = list(cut_passages([text[a:b] for a, b in zip(cuts, cuts[1:])], by_line=by_line))
        assert found == list(cut_passages([text], by_line=by_line))
        assert all(0 < len(passage.text) <= 20 for passage in found)
        joined = "".join("\n" * p.opens_paragraph + p.text + " " * p.space_after for p in found)
        paragraphs = re.split(r"\n" if by_line else r"\n\s*\n", text)
        assert joined == "".join(f"\n{' '.join(p.split())} " for p in paragraphs if p.strip())


def test_a_passage_knows_where_its_cells_start():
    [passage] = cut_passages(["Ann Lee \t\tOslo\nBo\tRome  Nord\nThe end\nof it"], by_line=False)
    assert passage.text == "Ann Lee Oslo Bo Rome Nord The end of it"
    opening = [passage.text[start:].split()[0] for start in passage.cell_starts]
    assert opening == ["Ann", "Oslo", "Bo", "Rome", "The"]


def test_a_line_without_end_is_streamed():
    def endless():
        while True:
            yield "x" * 60_000

    assert next(cut_passages(endless(), by_line=True)) == Passage("x" * 100_000, True, False)


def test_filling_the_cache_changes_no_token():
    rng = random.Random(0)
    pieces = ["don't", "Mr.", ":)", "a", "US", "5", "km", "www.a.org", *"()'.,-$ " * 2, " ", " "]
    texts = ["".join(rng.choices(pieces, k=60)) for _ in range(100)]
    uncached = spacy.blank("en")
    uncached.tokenizer.max_cache_size = 0
    for doc, expected in zip(BulkTokenizer(spacy.blank("en"))(texts), uncached.pipe(texts)):
        assert [(t.text_with_ws, t.norm_) for t in doc] == [
            (t.text_with_ws, t.norm_) for t in expected
        ]


def test_long_runs_are_cut_but_not_before_a_combining_mark():
    text = "short a" + "q\u0301" * 1200 + " end"
    pieces = list(cut_long_runs(text))
    assert "".join(pieces) == text
    assert max(len(run) for piece in pieces for run in piece.split()) <= 1000
    assert not any(piece.startswith("\u0301") for piece in pieces)


@pytest.mark.parametrize("cluster", ["\U0001f1eb\U0001f1f7", "\U0001f44d\U0001f3fd", "e\u0301"])
def test_a_long_run_is_cut_between_grapheme_clusters(cluster):
    first, *others = cut_long_runs("x" + cluster * 1200)
    assert len(others) == 2 and all(piece.startswith(cluster) for piece in others)
