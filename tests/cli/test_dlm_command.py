import gzip
import json
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, TEXTS, trained

from spacy_depalgos._parsers.dlm.counts import (
    FORMAT_VERSION,
    CountsFile,
    Description,
    Tally,
    count_keys,
    write_counts,
)
from spacy_depalgos._parsers.dlm.events import UNITS
from spacy_depalgos._parsers.dlm.model import build_buckets, read_events
from spacy_depalgos.treebank.conllu import read_sentences

TRAIN, DEV = (ROOT / "assets" / f"demo-ud-{part}.conllu" for part in ("train", "dev"))


@pytest.fixture
def build(command, tmp_path):
    def build(name, *arguments):
        finished = command("dlm", "build", "-o", name, "--workers", 1, *arguments)
        assert finished.status == 0, finished.err
        return (tmp_path / name).read_bytes()

    return build


def count_by_hand(path, order, head_column, child_column):
    events = Counter()
    for sentence in read_sentences(path):
        rows = [row._replace(form=row.form.lower()) for row in sentence.words]
        for head, row in enumerate(rows, 1):
            below = [child for child in rows if child.head == row.id]
            left = [child for child in reversed(below) if int(child.id) < head]
            for side, children in (("left", left), ("right", below[len(left) :])):
                texts = [getattr(child, child_column) for child in children]
                for end in range(1, len(texts) + 1):
                    event = (side, getattr(row, head_column), *texts[:end][-order:])
                    events[event] += 1
    return events


@pytest.mark.parametrize(
    "unit, order, columns",
    [
        ("word", 1, ("form", "form")),
        ("word", 3, ("form", "form")),
        ("child_tag", 2, ("form", "upos")),
        ("head_tag", 4, ("upos", "form")),
    ],
)
def test_lookup_gives_relative_frequencies(command, build, unit, order, columns):
    build("demo.dlm", TRAIN, "--order", 4)
    events = count_by_hand(TRAIN, order, *columns)
    for event in {events.most_common(1)[0][0], max(events, key=len), min(events, key=len)}:
        side, head, *children = event
        options = ["--head", head, "--side", side, "--order", order, "--unit", unit]
        found = json.loads(command("dlm", "lookup", "demo.dlm", *options, "--", *children).out)
        total = sum(count for other, count in events.items() if other[:-1] == event[:-1])
        assert (found["count"], found["history_count"]) == (events[event], total)
        assert found["probability"] == pytest.approx(events[event] / total)
        assert (found["bucket"] == "unseen") == (events[event] < 2)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_counts_saved_in_every_format_still_read_and_merge(command, build, version):
    saved = ROOT / "tests" / "saved" / f"counts-format-{version}.dlm"
    assert command("dlm", "merge", saved, "-o", "again.dlm").status == 0
    fresh = build("fresh.dlm", DEV, "--order", 2)
    assert Path("again.dlm").read_bytes() == fresh


def test_the_root_has_a_child_for_each_sentence(command, build):
    build("demo.dlm", TRAIN)
    found = json.loads(command("dlm", "lookup", "demo.dlm", "zzz").out)
    sentences = len(list(read_sentences(TRAIN)))
    assert found == {"count": 0, "history_count": sentences, "probability": 0, "bucket": "unseen"}


def test_merged_counts_equal_one_pass(command, build, tmp_path):
    build("train.dlm", TRAIN)
    build("dev.dlm", DEV)
    assert command("dlm", "merge", "dev.dlm", "train.dlm", "-o", "merged.dlm").status == 0
    assert (tmp_path / "merged.dlm").read_bytes() == build("both.dlm", TRAIN, DEV, "--workers", 2)
    assert {path.suffix for path in tmp_path.iterdir()} == {".dlm"}


def test_spacy_files_count_like_conllu(command, build):
    command("convert", DEV, "dev.spacy")
    assert build("a.dlm", "dev.spacy") == build("b.dlm", DEV)


def test_text_counts_like_its_parses(command, build, tmp_path):
    trained("graph").to_disk(tmp_path / "baseline")
    (tmp_path / "raw.txt.gz").write_bytes(gzip.compress("\n".join(TEXTS).encode()))
    source = ["raw.txt.gz", "--model", "baseline"]
    command("parse", *source, "--input-format", "paragraphs", "-o", "parsed.conllu")
    assert build("a.dlm", *source) == build("b.dlm", "parsed.conllu")


def test_bad_input_is_explained_and_writes_nothing(command, build, tmp_path):
    sound = build("three.dlm", DEV)
    build("two.dlm", DEV, "--order", 2)
    (tmp_path / "cut.dlm").write_bytes(sound[:-24])
    (tmp_path / "flipped.dlm").write_bytes(sound[:-6] + b"\x07" + sound[-5:])
    (tmp_path / "raw.txt").write_text("Some text.")
    (tmp_path / "empty.txt").write_text("")
    (tmp_path / "bare.conllu").write_text("1\tRain" + "\t_" * 8 + "\n\n")
    for arguments, message in [
        (["build", "--workers", 1, "raw.txt"], "--model"),
        (["build", "--workers", 1, "empty.txt"], "no words"),
        (["build", "--workers", 1, "bare.conllu"], "bare.conllu: some words have no head"),
        (["merge", "three.dlm", "two.dlm"], "two.dlm: counts of order 2"),
        (["merge", "three.dlm", "raw.txt"], "raw.txt is not a DLM"),
        (["merge", "three.dlm", "cut.dlm"], "cut.dlm is cut short or damaged"),
        (["merge", "flipped.dlm"], "flipped.dlm is cut short or damaged"),
    ]:
        finished = command("dlm", *arguments, "-o", "out.dlm")
        assert finished.status == 1 and message in finished.err
        assert not (tmp_path / "out.dlm").exists()
    assert "--order 3" in command("dlm", "lookup", "two.dlm", "x", "--order", 3).err


def test_counting_in_little_memory_is_exact(tmp_path):
    keys = np.random.default_rng(0).zipf(1.3, (300, 40)).astype(np.uint64)
    tally = Tally(tmp_path, memory=10_000)
    for shard in keys:
        tally.add(Description(1, None, len(shard)), count_keys(shard), "shard")
    assert len(list(tmp_path.iterdir())) > 32
    with (tmp_path / "all.dlm").open("wb") as file:
        tally.write(file)
    counts = CountsFile(tmp_path / "all.dlm")
    assert counts.description.words == keys.size
    assert np.concatenate(list(counts.blocks())).tolist() == count_keys(keys).tolist()


def test_buckets_are_the_top_tenth_the_top_thirty_and_the_rest(tmp_path, monkeypatch):
    # One history with children seen 1 to 21 times, read in blocks that cut through it.
    keys = np.arange(1, 22, dtype=np.uint64)
    with (tmp_path / "one.dlm").open("wb") as file:
        write_counts(file, Description(1, None, 231), [count_keys(keys.repeat(keys.astype(int)))])
    monkeypatch.setattr(CountsFile.blocks, "__defaults__", (4,))
    counts, levels = CountsFile(tmp_path / "one.dlm"), [("word", 1)]
    totals = np.concatenate([events.history_counts for events in read_events(counts, levels, 2)])
    assert totals.tolist() == [231] * 20
    found = build_buckets(counts, levels, 2).look_up([*keys.tolist(), 99])
    assert found == [0] + [3] * 14 + [2] * 4 + [1] * 2 + [0]


def test_tied_events_are_ranked_by_count_and_fill_the_buckets_in_their_shares(build):
    build("a.dlm", TRAIN, "--order", 3)
    file, levels = CountsFile("a.dlm"), [(UNITS[0], 3)]
    keys, counts, totals = map(np.concatenate, zip(*read_events(file, levels, 1)))
    buckets = np.array(build_buckets(file, levels, 1).look_up(keys))
    assert (counts == totals).mean() > 0.4
    assert np.bincount(buckets)[1:] / len(keys) == pytest.approx([0.1, 0.2, 0.7], abs=0.02)
    assert (buckets[(counts == totals) & (counts > 1)] == 1).all()
