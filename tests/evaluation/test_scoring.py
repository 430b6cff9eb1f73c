import io
import random
from math import comb

import numpy
import pytest

from spacy_depalgos._evaluation.scoring import Evaluation, crossing_arcs
from spacy_depalgos._evaluation.significance import mcnemar, paired_permutation
from spacy_depalgos.treebank.conllu import sentences_from_text

SHARED_TASK = "Tokens Sentences Words UPOS XPOS UFeats AllTags Lemmas UAS LAS CLAS MLAS BLEX"


def trees(*sentences):
    """Sentences from "form/head/relation" words."""
    blocks = [
        "".join(
            "{} {} _ _ _ _ {} {} _ _\n".format(number, *word.split("/"))
            for number, word in enumerate(sentence.split(), 1)
        )
        for sentence in sentences
    ]
    return list(sentences_from_text("\n".join(blocks), "test"))


def random_heads(rng, length):
    order = rng.sample(range(1, length + 1), length)
    heads = {word: rng.choice(order[:rank] or [0]) for rank, word in enumerate(order)}
    return [heads[word] for word in range(1, length + 1)]


def random_analysis(rng, text):
    """CoNLL-U for this text, with random sentences, tokens, multiword tokens and annotation."""
    lines = []
    while text:
        tokens = []
        while text and len(tokens) < rng.choice([2, 3, 3]):
            size = rng.choice([1, 1, 1, 2, 3])
            form, text = text[:size], text[size:]
            tokens.append((form, rng.choices("abA", k=rng.randint(2, 3)) * (rng.random() < 0.25)))
        heads = random_heads(rng, sum(len(words) or 1 for _, words in tokens))
        number = 0
        for form, words in tokens:
            if words:
                lines.append(f"{number + 1}-{number + len(words)}\t{form}" + "\t_" * 8)
            for word in words or [form]:
                tags = [
                    ["_", "x", "y"],
                    ["X"] * 9 + ["ADP"],
                    "pq",
                    ["Case=Nom|Typo=Yes", "Case=Nom", "_"],
                ]
                relation = rng.choice(["obj", "obj:x", "det"]) if heads[number] else "root"
                cells = [
                    number + 1,
                    word,
                    *map(rng.choice, tags),
                    heads[number],
                    relation,
                    "_",
                    "_",
                ]
                lines.append("\t".join(map(str, cells)))
                number += 1
        lines.append("")
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(10))
def test_agrees_with_udeval_whatever_the_segmentation(seed):
    udeval = pytest.importorskip("udtools.udeval")
    rng = random.Random(seed)
    text = "".join(rng.choices("ab", k=1500))
    files = random_analysis(rng, text), random_analysis(rng, text)
    expected = udeval.evaluate(*(udeval.load_conllu(io.StringIO(f), "", {}) for f in files))
    scores = Evaluation(*(sentences_from_text(file, "test") for file in files)).scores()
    for name in SHARED_TASK.split():
        assert scores[name.lower()] == pytest.approx(100 * expected[name].f1, abs=1e-9), name
    assert scores["las"] > 0


def test_metrics_by_hand():
    gold = trees("a/3/x b/4/x c/0/root d/3/x ./3/p", "e/0/root !/1/p")
    system = trees("a/3/y b/3/x c/0/ROOT d/3/x:sub ./3/p", "e/0/root !/0/p")
    evaluation = Evaluation(gold, system)
    expected = {
        "uas": 500 / 7,
        "las": 400 / 7,
        "uas_no_punct": 80,
        "las_no_punct": 60,
        "whole_sentence": 0,
        "whole_sentence_no_punct": 50,
        "root": 100,
        "crossing": 0,
    }
    assert {key: evaluation.scores()[key] for key in expected} == pytest.approx(expected)
    assert evaluation.arc_length.tolist() == [2, 2, 0, 1, 2, 0, 1]
    assert evaluation.sentence_length.tolist() == [5] * 5 + [2] * 2
    by_children = evaluation.accuracy_by(evaluation.children, evaluation.has_right_children)
    assert by_children == {0: (100, 4), 1: (0, 2), 3: (0, 1)}


def test_words_without_a_gold_head_are_not_scored():
    scores = Evaluation(trees("a/_/_ b/0/root"), trees("a/2/x b/0/root")).scores()
    assert (scores["las"], scores["whole_sentence"], scores["crossing"]) == (100, 100, None)
    with pytest.raises(ValueError, match="no heads"):
        Evaluation(trees("a/_/_"), trees("a/0/root"))


def test_different_texts_are_located():
    with pytest.raises(ValueError, match=r"has 'b' \(test, line 3\) where the system has ended"):
        Evaluation(trees("a/0/root", "b/0/root"), trees("a/0/root"))


def test_crossing_arcs_match_their_definition():
    rng = random.Random(0)
    for _ in range(200):
        heads = random_heads(rng, rng.randint(1, 8))
        ancestors = {0: {0}}
        while len(ancestors) <= len(heads):
            known = [(word, head) for word, head in enumerate(heads, 1) if head in ancestors]
            ancestors.update({word: ancestors[head] | {word} for word, head in known})
        assert crossing_arcs(heads) == [
            any(head not in ancestors[k] for k in range(min(word, head) + 1, max(word, head)))
            for word, head in enumerate(heads, 1)
        ]


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (5, 5), (2, 10), (9, 0), (700, 800)])
def test_significance_matches_the_binomial_tail(wins, losses):
    first = numpy.array([1] * wins + [0] * losses + [1, 0])
    second = numpy.array([0] * wins + [1] * losses + [1, 0])
    tail = sum(comb(wins + losses, k) for k in range(min(wins, losses) + 1)) / 2 ** (wins + losses)
    assert mcnemar(first, second) == pytest.approx(min(1, 2 * tail))
    assert paired_permutation(first, second) == pytest.approx(min(1, 2 * tail), abs=0.006)
