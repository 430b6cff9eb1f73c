import pickle

import pytest
import spacy
from small_parsers import SMALL_BIAFFINE, SMALL_NEURAL
from spacy.tokens import Span
from spacy.training import Example
from support import arcs, fit
from tiny_entities import TEXT, blank, entities, example, examples, pipeline

from spacy_depalgos._core import batching
from spacy_depalgos._parsers.neural.parser import NeuralParser

FOUND = [("Ada Byron", "PERSON"), ("New York", "GPE")]
NAMES = ("tagger", "parser", "ner")


def outputs(doc):
    return {"tagger": [t.tag_ for t in doc], "parser": arcs(doc), "ner": entities(doc)}


def expected(*names):
    full, empty = outputs(pipeline()(TEXT)), outputs(pipeline().make_doc(TEXT))
    return {name: (full if name in names else empty)[name] for name in NAMES}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    pipeline().to_disk(path := tmp_path_factory.mktemp("shared"))
    return path


@pytest.fixture
def passes(monkeypatch):
    made, run = [], NeuralParser._run_network
    monkeypatch.setattr(NeuralParser, "_run_network", lambda *a: made.append(run(*a)) or made[-1])
    return made


def test_one_pass_gives_tags_trees_and_entities(passes):
    doc = pipeline()(TEXT)
    assert entities(doc) == FOUND and [token.tag_ for token in doc][1:3] == ["NNP", "VBD"]
    assert [token.dep_ for token in doc] == ["compound", "nsubj", "ROOT", "compound", "dobj"]
    assert len(passes) == 1


@pytest.mark.filterwarnings("ignore:Sentences of more than")
@pytest.mark.parametrize("n_threads", [1, 2])
def test_long_texts_make_short_batches_with_one_pass_each(folder, passes, monkeypatch, n_threads):
    nlp = spacy.load(folder, config={"components.parser.n_threads": n_threads})
    texts = [" ".join([TEXT] * 40)] * 7
    wanted = outputs(doc := nlp(texts[0]))
    monkeypatch.setattr(batching, "MOST_TOKENS", 2 * len(doc) + 1)
    passes.clear()
    assert list(map(outputs, nlp.pipe(texts))) == [wanted] * 7
    assert [run.batch.n_words // len(doc) for run in passes] == [3, 3, 1]


def test_no_arc_is_scored_without_the_parser(monkeypatch):
    wanted = expected("tagger", "ner")
    monkeypatch.setattr(pipeline().get_pipe("parser")._inference(), "trees", None)
    assert outputs(pipeline()(TEXT, disable=["parser"])) == wanted
    with pytest.raises(TypeError, match="trees"):
        pipeline()(TEXT)


@pytest.mark.parametrize("how", ["disable", "exclude"])
@pytest.mark.parametrize("name", NAMES)
def test_each_can_be_left_out_and_the_rest_saved_again(folder, tmp_path, passes, how, name):
    wanted, nlp = expected(*set(NAMES) - {name}), spacy.load(folder, **{how: [name]})
    nlp.to_disk(tmp_path)
    for one in (nlp, spacy.load(tmp_path)):
        passes.clear()
        assert outputs(one(TEXT)) == wanted and len(passes) == 1


def test_the_network_is_saved_once(folder):
    tagger, parser, ner = ((folder / name / "model").stat().st_size for name in NAMES)
    assert max(tagger, ner) < 1000 < parser


def test_bytes_and_pickles_keep_one_network(passes):
    wanted, nlp = expected(*NAMES), pipeline()
    for copy in (blank().from_bytes(nlp.to_bytes()), pickle.loads(pickle.dumps(nlp))):
        passes.clear()
        assert outputs(copy(TEXT)) == wanted and len(passes) == 1


def test_bytes_are_made_once_and_follow_every_change(folder, monkeypatch):
    made, make = [], NeuralParser._model_to_bytes
    monkeypatch.setattr(NeuralParser, "_model_to_bytes", lambda p: made.append(p) or make(p))
    nlp = spacy.load(folder)
    parser = nlp.get_pipe("parser")
    root = parser.model.get_param("root")
    changes = (lambda: None, lambda: parser.learn_rules([]), lambda: root.fill(0.5))
    for count, change in enumerate(changes, 1):
        change()
        saved = nlp.to_bytes()
        assert len(made) == count
    copy = blank().from_bytes(saved).get_pipe("ner").parser
    assert copy._keeper is None and (copy.model.get_param("root") == 0.5).all()


def test_the_parser_can_be_removed_or_renamed(folder, tmp_path):
    nlp = spacy.load(folder)
    nlp.rename_pipe("parser", "trees")
    nlp.to_disk(tmp_path / "renamed")
    assert outputs(spacy.load(tmp_path / "renamed")(TEXT)) == expected(*NAMES)
    nlp.remove_pipe("trees")
    nlp.to_disk(tmp_path / "removed")
    assert outputs(spacy.load(tmp_path / "removed")(TEXT)) == expected("tagger", "ner")


def test_a_sourced_ner_keeps_its_own_network_beside_another_parser(folder, tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural", "parser", config={"model": SMALL_NEURAL})
    fit(nlp, examples(nlp), epochs=1).add_pipe("ner", source=spacy.load(folder))
    nlp.to_disk(tmp_path)
    assert entities(spacy.load(tmp_path)(TEXT)) == FOUND


def test_given_entities_and_blocked_words_are_kept():
    nlp = pipeline()
    doc = nlp.make_doc(TEXT)
    doc.set_ents([Span(doc, 1, 3, "ODD", kb_id="Q1")], default="missing")
    doc = nlp(doc)
    assert ("Byron visited", "ODD", "Q1") in [(s.text, s.label_, s.kb_id_) for s in doc.ents]
    assert entities(doc)[-1] == FOUND[1]
    doc = nlp.make_doc(TEXT)
    doc.set_ents([], blocked=[doc[:2]], default="outside")
    assert entities(nlp(doc)) == FOUND[1:]


@pytest.mark.parametrize("text", ["", " ", "\n Ada  Byron visited New\nYork \n"])
def test_whitespace_is_only_ever_inside_an_entity(text):
    doc = pipeline()(text)
    assert entities(doc) == [("Ada  Byron", "PERSON"), ("New\nYork", "GPE")] * bool(text.strip())
    assert all(token.ent_iob_ for token in doc)


@pytest.mark.parametrize("enabled", [["ner"], NAMES])
def test_a_new_type_is_learned_from_entities_alone(folder, enabled):
    nlp = spacy.load(folder)
    lessons = examples(nlp, kinds=("PERSON", "CITY"), trees=False)
    before = nlp.get_pipe("parser").nbest(nlp(TEXT), 2)
    with nlp.select_pipes(enable=enabled):
        optimizer = nlp.resume_training()
        for _ in range(150):
            nlp.update(lessons, sgd=optimizer)
    assert entities(nlp(TEXT)) == [FOUND[0], ("New York", "CITY")]
    assert entities(blank().from_bytes(nlp.to_bytes())(TEXT)) == entities(nlp(TEXT))
    after = nlp.get_pipe("parser").nbest(nlp(TEXT), 2)
    assert after == before if enabled == ["ner"] else after[0].heads == before[0].heads


def test_a_trained_network_gains_an_entity_head_and_keeps_its_trees():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural", "parser", config={"model": SMALL_NEURAL})
    before = outputs(fit(nlp, examples(nlp), epochs=20)(TEXT))
    assert not before["ner"]
    ner = nlp.add_pipe("depalgos_neural_ner", "ner")
    with pytest.raises(ValueError, match="knows no entities"):
        nlp(TEXT)
    assert (ner.add_label("PERSON"), ner.add_label("PERSON")) == (1, 0)
    optimizer = nlp.create_optimizer()
    for _ in range(150):
        nlp.update(examples(nlp), sgd=optimizer, exclude=["parser"])
    assert outputs(nlp(TEXT)) == {**before, "ner": FOUND}


def test_a_reader_says_what_it_lacks():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural_ner")
    with pytest.raises(ValueError, match="depalgos_neural named 'parser'"):
        nlp(TEXT)
    nlp = blank()
    plain = Example.from_dict(nlp.make_doc("Go home"), {"heads": [0, 0], "deps": ["ROOT", "x"]})
    with pytest.raises(ValueError, match="'ner' found no entities"):
        nlp.initialize(lambda: [plain])


@pytest.mark.parametrize("factory, model", [("neural", SMALL_NEURAL), ("biaffine", SMALL_BIAFFINE)])
def test_a_network_can_be_initialized_again_with_other_labels_and_load_the_old(factory, model):
    nlp = spacy.blank("en")
    model = {**model, "tok2vec": {"width": 16}}
    parser = nlp.add_pipe(f"depalgos_{factory}", config={"model": model})
    fit(nlp, [example(nlp, "Tom", "Oslo")], epochs=1)
    labels, saved = parser.labels, parser.to_bytes()
    fit(nlp, examples(nlp), epochs=1)
    assert set(parser.labels) - set(labels) == {"compound"}
    assert parser.from_bytes(saved).labels == labels
    nlp.update([example(nlp, "Tom", "Oslo")])
    assert {token.dep_ for token in nlp(TEXT)} <= set(labels)
