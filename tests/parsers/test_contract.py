"""What every parser promises, whatever its algorithm."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import entry_points

import numpy as np
import pytest
import spacy
from small_parsers import PARSERS
from spacy import displacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from support import (
    TEXTS,
    arcs,
    assert_trees,
    build,
    demo_examples,
    fit,
    one_sentence,
    reconfigured,
    starts,
    train,
    trained,
)

from spacy_depalgos import Constraints

WORDS = " ".join(TEXTS).replace(".", " .").replace(",", " ,").split()


@pytest.fixture(params=PARSERS, scope="module")
def key(request):
    return request.param


@pytest.fixture
def nlp(key):
    return trained(key)


def test_every_parser_factory_is_in_the_suite():
    ours = {p.name for p in entry_points(group="spacy_factories") if "depalgos" in p.value}
    covered = {components[-1][1] for components in PARSERS.values()}
    others = ("tagger", "senter", "lemmatizer", "neural_tagger", "neural_ner", "neural_tok2vec")
    others += ("merge_contractions", "quantized_teacher")
    assert covered == ours - {f"depalgos_{name}" for name in others}


def test_it_learns(nlp):
    scores = nlp.evaluate(demo_examples(nlp))
    assert scores["dep_uas"] >= scores["dep_las"] > 0.6
    assert scores["dep_las_per_type"]["det"]["f"] > 0.7
    assert {"ROOT", "nsubj", "det"} <= set(nlp.get_pipe("parser").labels)
    assert {"token.head", "token.dep"} <= set(nlp.get_pipe_meta("parser").assigns)


def test_random_boundaries_hold_and_each_sentence_is_a_tree(nlp):
    random = np.random.default_rng(0)
    for _ in range(25):
        words = random.choice([*WORDS, " ", "\n", "\n\n", "<b>", "😀"], random.integers(1, 60))
        preset = [True, *random.choice([True, False, False, None, None, None], len(words) - 1)]
        for skipped in ([], ["senter"]):
            doc = nlp(Doc(nlp.vocab, words=words.tolist(), sent_starts=preset[:]), disable=skipped)
            assert_trees(doc)
            assert all(flag in (None, token.is_sent_start) for flag, token in zip(preset, doc))


def test_a_doc_without_boundaries_is_split_at_punctuation(nlp):
    doc = nlp("The cat slept.\nWe left! Why", disable=["senter"])
    assert [sentence.text for sentence in doc.sents] == ["The cat slept.\n", "We left!", "Why"]


@pytest.mark.parametrize("text", ["", "Rain", " ", "\n\n \t", " Rain ", "."])
def test_tiny_docs(nlp, text):
    for doc in (nlp(text), *nlp.pipe([text, TEXTS[0], text])):
        assert_trees(doc)
        assert len(doc) == 0 or doc.has_annotation("DEP", require_complete=True)


def test_whitespace_is_hidden_and_heads_nothing(nlp):
    plain = ["The", "cat", "slept", "under", "the", "table", "."]
    doc = nlp(one_sentence(nlp, ["\n", *plain[:2], " ", "\t", *plain[2:], "\n"]))
    assert not any(token.head.is_space for token in doc)
    assert [token.head.text for token in doc if token.is_space] == ["The", "cat", "cat", "."]
    expected = [(token.head.text, token.dep_) for token in nlp(one_sentence(nlp, plain))]
    assert [(token.head.text, token.dep_) for token in doc if not token.is_space] == expected


def test_results_do_not_depend_on_batches_threads_or_processes(nlp):
    texts = [*TEXTS, "", *TEXTS[::-1]] * 2
    expected = [arcs(nlp(text)) for text in texts]
    for options in ({"batch_size": 3}, {"batch_size": 100}, {"batch_size": 4, "n_process": 2}):
        assert [arcs(doc) for doc in nlp.pipe(texts, **options)] == expected
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: arcs(nlp(text)), texts)) == expected


def test_n_threads_changes_nothing(key, nlp):
    if "n_threads" not in nlp.get_pipe_config("parser"):
        pytest.skip("this parser has no n_threads")
    threaded = reconfigured(key, n_threads=3)
    docs = threaded.pipe(TEXTS * 30, batch_size=50)
    assert list(map(arcs, docs)) == list(map(arcs, nlp.pipe(TEXTS * 30)))


def test_a_long_sentence_is_parsed_in_pieces_that_make_one_tree(key):
    nlp = reconfigured(key, max_length=12)
    with pytest.warns(UserWarning, match="pieces") as caught:
        doc = nlp(one_sentence(nlp, WORDS * 2))
    assert sum("pieces" in str(warning.message) for warning in caught) == 1
    assert starts(doc) == [0]
    assert_trees(doc)


def test_parsing_again_replaces_the_tree(nlp):
    words = WORDS[:8]
    chain = Doc(nlp.vocab, words=words, heads=[0, *range(7)], deps=["ROOT", *["old"] * 7])
    assert arcs(nlp(chain)) == arcs(nlp(one_sentence(nlp, words)))


def test_docs_survive_docbin_and_pickle_and_can_be_drawn(nlp):
    docs = list(nlp.pipe(TEXTS))
    stored = DocBin().from_bytes(DocBin(docs=docs).to_bytes()).get_docs(spacy.blank("en").vocab)
    for doc, copy in zip(docs, stored, strict=True):
        assert (arcs(copy), starts(copy)) == (arcs(doc), starts(doc))
    assert arcs(pickle.loads(pickle.dumps(docs[0]))) == arcs(docs[0])
    drawing = displacy.render(docs[1], options={"collapse_punct": False}, jupyter=False)
    assert drawing.count('class="displacy-arrow"') == len(docs[1]) - 1


def test_the_pipeline_survives_bytes_and_pickle(key, nlp):
    expected = list(map(arcs, nlp.pipe(TEXTS)))
    for copy in (reconfigured(key), pickle.loads(pickle.dumps(nlp))):
        assert list(map(arcs, copy.pipe(TEXTS))) == expected
        assert copy.get_pipe("parser").to_bytes() == nlp.get_pipe("parser").to_bytes()


def test_the_same_seed_gives_the_same_model(key):
    first, second = (train(key, seed=3, epochs=1).get_pipe("parser") for _ in range(2))
    assert first.to_bytes() == second.to_bytes()


def test_training_resumes_from_a_saved_model(key, nlp):
    copy = reconfigured(key)
    examples = demo_examples(copy, keep_tags=True)
    copy.update(examples[:2], sgd=copy.resume_training())
    assert copy.evaluate(examples)["dep_las"] > nlp.evaluate(demo_examples(nlp))["dep_las"] - 0.1


def test_an_untrained_parser_says_so_also_after_saving(key):
    nlp = build(PARSERS[key])
    nlp.from_bytes(nlp.to_bytes())
    with pytest.raises(ValueError, match="untrained"):
        nlp.get_pipe("parser")(nlp.make_doc("The cat slept."))


def test_missing_gold_heads_and_other_tokenization_train(key):
    nlp = build(PARSERS[key])
    examples = demo_examples(nlp, keep_tags=True)[:6]
    gold = {
        "words": ["The", "old", "cat", "sle", "pt", "here"],
        "spaces": [True, True, True, False, True, False],
        "heads": [2, None, 3, 3, 3, None],
        "deps": ["det", None, "nsubj", "ROOT", "obj", None],
    }
    tagged = trained(key).get_pipe("tagger")
    odd = Doc(nlp.vocab).from_bytes(
        tagged(trained(key).make_doc("The old cat slept here")).to_bytes()
    )
    fit(nlp, [*examples, Example.from_dict(odd, gold)], epochs=2)
    assert_trees(nlp(TEXTS[0]))


def test_nbest_starts_with_the_parse_and_has_no_tree_twice(nlp):
    doc = nlp(TEXTS[0] + " " + TEXTS[2])
    before = arcs(doc)
    for sentence in doc.sents:
        parses = nlp.get_pipe("parser").nbest(sentence, 5)
        assert 1 <= len(parses) == len({tuple(parse.heads) for parse in parses}) <= 5
        assert [p.score for p in parses] == sorted((p.score for p in parses), reverse=True)
        assert list(zip(parses[0].heads, parses[0].labels)) == before[sentence.start : sentence.end]
        copy = parses[-1].apply(doc)
        changed = list(zip(parses[-1].heads, parses[-1].labels))
        assert arcs(copy) == before[: sentence.start] + changed + before[sentence.end :]
        assert starts(copy) == starts(doc)
        assert_trees(copy)
    assert arcs(doc) == before


def test_confidence_is_a_probability_that_travels_with_the_doc(key, nlp):
    assert nlp(TEXTS[0])[0]._.head_confidence is None
    confident = reconfigured(key, confidence=True)
    examples = demo_examples(confident, "dev")
    for example in examples:
        confident.get_pipe("tagger")(example.predicted)
    confident.get_pipe("parser").calibrate(examples)

    def values(doc):
        return [t._.head_confidence for t in doc] + [s._.tree_confidence for s in doc.sents]

    texts = [*TEXTS, " ", "Two  spaces"]
    docs = list(confident.pipe(texts))
    assert list(map(arcs, docs)) == list(map(arcs, nlp.pipe(texts)))
    assert all(0 <= value <= 1 for doc in docs for value in values(doc))
    assert len(set(values(docs[2]))) > 3
    stored = DocBin(docs=docs, store_user_data=True).get_docs(confident.vocab)
    for copies in (stored, confident.pipe(texts, n_process=2, batch_size=2)):
        for doc, copy in zip(docs, copies, strict=True):
            assert values(copy) == pytest.approx(values(doc), abs=1e-3)
    assert nlp.get_pipe("parser")(docs[0])[0]._.head_confidence is None


def test_components_work_in_another_pipeline_with_its_own_vocab(key, nlp):
    other, text = spacy.blank("en"), f"The cat found a {key}-shaped zq{key}.\n\nWhy?"
    for name in nlp.pipe_names:
        other.add_pipe(name, source=nlp)
    moved, foreign = other(text), nlp(spacy.blank("en").make_doc(text))
    expected = nlp(text)
    for doc in (moved, foreign):
        assert arcs(doc) == arcs(expected)
        assert [str(token.morph) for token in doc] == [str(token.morph) for token in expected]


@pytest.mark.parametrize("name", ["graph", "astar"])
def test_nbest_is_not_short_when_restored_trees_are_equal(name, monkeypatch):
    nlp = reconfigured(name, prune_threshold=0.0)

    def restore(batch, heads, *_):
        return np.where((np.arange(len(heads)) == 0) & (heads > 0), heads.argmin() + 1, heads)

    monkeypatch.setattr("spacy_depalgos._parsers.search.lifting.restore", restore)
    parses = nlp.get_pipe("parser").nbest(nlp(TEXTS[1]), 40)
    assert len({tuple(parse.heads) for parse in parses}) == 40


@pytest.mark.parametrize("key", ["astar", "graph", "spanning", "dlm"])
def test_no_listed_tree_has_the_penalty_of_a_pruned_arc_in_its_score(key):
    nlp = trained(key)
    doc = nlp("The baker left a parcel.")
    scores = [parse.score for parse in nlp.get_pipe("parser").nbest(doc, 200)]
    assert len(scores) > 1 and scores == sorted(scores, reverse=True) and scores[-1] > -100
    Constraints(doc).fix(2, 0)
    [forced, *_] = nlp.get_pipe("parser").nbest(doc, 3)
    assert forced.heads[2] == 0 and -100 < forced.score < scores[0]
