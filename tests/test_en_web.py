"""en_web, used as one would use en_core_web_sm."""

import pytest
import spacy
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import DocBin
from support import ROOT, TEXTS, arcs, assert_trees, is_projective
from tiny_entities import entities

import spacy_depalgos
from spacy_depalgos import Constraints
from spacy_depalgos._evaluation.systems import System, evaluate_systems
from spacy_depalgos.treebank.conllu import read_sentences

TEXT = "Maria Lopez bought the old boats from Boeing in Seattle on Friday.  She wasn't there.\n"
ENTITIES = [("Maria Lopez", "PERSON"), ("Boeing", "ORG"), ("Seattle", "GPE"), ("Friday", "DATE")]


@pytest.fixture(scope="module")
def nlp():
    return spacy_depalgos.load("en_web")


def outputs(doc):
    return {
        "tagger": [(token.tag_, token.pos_, str(token.morph)) for token in doc],
        "parser": arcs(doc),
        "lemmatizer": doc[2].lemma_,
        "ner": entities(doc),
    }


def test_it_follows_spacy_s_conventions(nlp):
    doc = nlp(TEXT)
    assert nlp.pipe_names == [
        "tok2vec",
        "senter",
        "tagger",
        "parser",
        "attribute_ruler",
        "lemmatizer",
        "ner",
    ]
    assert " ".join(token.dep_ for token in doc) == (
        "compound nsubj ROOT det amod dobj prep pobj prep pobj prep pobj punct dep "
        "nsubj ROOT neg advmod punct dep"
    )
    assert entities(doc) == ENTITIES and [sentence.start for sentence in doc.sents] == [0, 14]
    assert [chunk.text for chunk in doc.noun_chunks][:3] == [
        "Maria Lopez",
        "the old boats",
        "Boeing",
    ]
    described = [
        (t.tag_, t.pos_, str(t.morph), t.lemma_, t.norm_) for t in (doc[5], doc[16], doc[13])
    ]
    assert described == [
        ("NNS", "NOUN", "Number=Plur", "boat", "boats"),
        ("RB", "PART", "Polarity=Neg", "not", "not"),
        ("_SP", "SPACE", "", " ", " "),
    ]
    assert (doc[13].head.i, doc[13].ent_iob_) == (12, "O")
    assert nlp("colour")[0].norm_ == "color"


def test_its_tokens_are_spacy_s(nlp, treebanks):
    sentences = read_sentences(treebanks / "en_ewt/en_ewt-ud-dev.conllu")
    text, stock = " ".join(sentence.text for sentence in sentences), spacy.blank("en")
    assert [token.text for token in nlp.make_doc(text)] == [token.text for token in stock(text)]


def test_accuracy_does_not_fall(treebanks):
    [evaluation] = evaluate_systems(
        treebanks / "en_ewt/en_ewt-ud-dev.conllu", [System("en_web")], raw=True
    )
    scores, floors = evaluation.scores(), {"sentences": 90.0, "xpos": 91.8, "lemmas": 93.1}
    assert {key: scores[key] for key, floor in floors.items() if scores[key] < floor} == {}


@pytest.mark.parametrize(
    "text, expected",
    [
        ("Grace Holloway\tPortland\tIntel", ("Grace Holloway", "PERSON")),
        ("Sgt Peter Okafor signed the form.", ("Peter Okafor", "PERSON")),
        ("The lease costs CHF 1,850 a month.", ("CHF 1,850", "MONEY")),
        ("The parcel was sent on 2019-03-27.", ("2019-03-27", "DATE")),
        ("The bridge was built by Carl Meyer[12] in 1890.", ("Carl Meyer", "PERSON")),
        ("> Please ask Linda Brooks\n> about the order.", ("Linda Brooks", "PERSON")),
    ],
)
def test_entities_in_tables_invoices_and_mail(nlp, text, expected):
    assert expected in entities(nlp(text))


@pytest.mark.parametrize(
    "text, lemma",
    [
        ("We are singing.", "sing"),
        ("She'd gone home.", "have"),
        ("Paul's her uncle.", "be"),
        ("My neighbour's bought a van.", "have"),
    ],
)
def test_lemmas_of_verbs(nlp, text, lemma):
    assert lemma in [token.lemma_ for token in nlp(text)]


def test_related_words_have_like_vectors_and_the_meta_has_scores(nlp):
    doctor, nurse, river = nlp("doctor nurse river")
    assert doctor.similarity(nurse) > doctor.similarity(river) + 0.2
    assert all(0.8 < nlp.meta["performance"][key] < 1 for key in ("dep_las", "ents_f"))


@pytest.mark.filterwarnings("error")
def test_its_vectors_cause_no_warning_when_a_component_is_sourced_but_another_table_does():
    host, source = spacy.blank("en"), spacy_depalgos.load("en_web")
    host.add_pipe("senter", source=source)
    host.vocab.set_vector("boat", source.vocab.get_vector("boat"))
    with pytest.warns(UserWarning, match="W113"):
        host.add_pipe("lemmatizer", source=source)


def test_a_pattern_finds_the_objects_of_a_verb_s_prepositions(nlp):
    pattern = [{"RIGHT_ID": "verb", "RIGHT_ATTRS": {"LEMMA": "buy"}}]
    for head, label in (("verb", "prep"), ("prep", "pobj")):
        pattern.append(
            {"LEFT_ID": head, "REL_OP": ">", "RIGHT_ID": label, "RIGHT_ATTRS": {"DEP": label}}
        )
    matcher, doc = DependencyMatcher(nlp.vocab), nlp(TEXT)
    matcher.add("bought", [pattern])
    assert sorted(doc[last].text for _, (*_, last) in matcher(doc)) == [
        "Boeing",
        "Friday",
        "Seattle",
    ]


@pytest.mark.parametrize("name", ["tagger", "parser", "lemmatizer", "ner"])
def test_each_component_can_be_disabled_or_excluded_alone(nlp, name):
    wanted = {**outputs(nlp(TEXT)), name: outputs(nlp.make_doc(TEXT))[name]}
    assert outputs(nlp(TEXT, disable=[name])) == wanted
    assert outputs(spacy_depalgos.load("en_web", exclude=[name])(TEXT)) == wanted


def test_a_ruler_before_ner_and_merged_entities():
    nlp = spacy_depalgos.load("en_web")
    ruler = nlp.add_pipe("entity_ruler", before="ner")
    ruler.add_patterns([{"label": "CLIENT", "pattern": "Boeing", "id": "client-1"}])
    nlp.add_pipe("merge_entities")
    doc = nlp(TEXT)
    assert entities(doc) == [ENTITIES[0], ("Boeing", "CLIENT"), *ENTITIES[2:]]
    assert (doc[0].text, doc[0].dep_, doc.ents[1].id_) == ("Maria Lopez", "nsubj", "client-1")


def test_other_processes_and_a_blank_vocabulary_see_the_same(nlp):
    def seen(docs):
        return [(outputs(doc), [chunk.text for chunk in doc.noun_chunks]) for doc in docs]

    texts = [TEXT, *TEXTS[:3]]
    docs = list(nlp.pipe(texts))
    assert seen(nlp.pipe(texts, n_process=2, batch_size=2)) == seen(docs)
    stored = DocBin().from_bytes(DocBin(docs=docs).to_bytes())
    assert seen(stored.get_docs(spacy.blank("en").vocab)) == seen(docs)


def test_displacy_draws_trees_and_entities(nlp):
    assert ">pobj<" in displacy.render(nlp(TEXT), "dep")
    assert ">GPE<" in displacy.render(nlp(TEXT), "ent")


def test_n_best_trees_confidence_and_constraints():
    nlp = spacy_depalgos.load("en_web", config={"components.parser.confidence": True})
    doc = nlp("She saw the man with the telescope.")
    parses = nlp.get_pipe("parser").nbest(doc, 3)
    assert parses[0].heads == [token.head.i for token in doc]
    assert {parse.heads[4] for parse in parses} == {1, 3}
    assert doc[4]._.head_confidence < doc[0]._.head_confidence
    for head in (1, 3):
        doc = nlp.make_doc(doc.text)
        Constraints(doc).fix(4, head)
        assert_trees(doc := nlp(doc))
        assert arcs(doc)[4] == (head, "prep")


def test_its_parser_sets_only_trees_in_another_pipeline_and_is_saved_with_it(nlp, tmp_path):
    host = spacy.blank("en")
    for name in ("senter", "parser"):
        host.add_pipe(name, source=spacy_depalgos.load("en_web"))
    host.to_disk(tmp_path)
    wanted = {**outputs(host.make_doc(TEXT)), "parser": arcs(nlp(TEXT))}
    assert outputs(spacy.load(tmp_path)(TEXT)) == wanted


def test_a_subtree_has_a_hole_only_where_the_network_is_sure():
    manual = "\n\n".join(page.read_text("utf-8") for page in sorted(ROOT.glob("docs/*.md")))
    texts = [" ".join(text.split()) for text in manual.split("\n\n") if text[:1].isalpha()]
    sentences = [s for doc in spacy_depalgos.load("en_web").pipe(texts) for s in doc.sents]
    heads = ([0 if t == t.head else t.head.i - s.start + 1 for t in s] for s in sentences)
    assert sum(not is_projective(tree) for tree in heads) < 0.02 * len(sentences)


@pytest.mark.parametrize(
    "question",
    [
        "What did he open the box with?",
        "Who did she buy the flowers for?",
        "What is this made of?",
        "What did you put the book on?",
    ],
)
def test_a_stranded_preposition_keeps_its_object(nlp, question):
    doc = nlp(question)
    assert doc[0].head == doc[-2]


@pytest.mark.parametrize("name", ["en_web", "en"])
@pytest.mark.parametrize("symbol", ["!", "=", "😂", '"'])
def test_a_run_of_symbols_is_never_read_whole_for_each_symbol(name, symbol):
    tokenizer, read = spacy_depalgos.load(name, exclude=["parser", "tagger", "ner"]).tokenizer, []
    match = tokenizer.token_match
    tokenizer.token_match = lambda text: read.append(len(text)) or (match and match(text))
    assert tokenizer(text := f"Wow{symbol * 12_000} ok").text == text
    assert max(read) < 5000


def test_a_long_run_has_spacy_s_tokens():
    ours, stock = spacy_depalgos.load("en_web").tokenizer, spacy.blank("en").tokenizer
    for text in ("Wow" + "!?" * 40, "so" + "." * 70, "(" * 50 + "a" * 50 + "'s)" * 20):
        assert [token.text for token in ours(text)] == [token.text for token in stock(text)]


def test_a_long_text_has_spacy_s_tokens_and_its_common_runs_are_cut_once():
    ours, stock = spacy_depalgos.load("en_web").tokenizer, spacy.blank("en").tokenizer
    text, search, read = "I don't (quokka-like), e.g. U.S. wombats. " * 1500, ours.suffix_search, []
    ours.suffix_search = lambda run: read.append(run) or search(run)
    assert [token.text for token in ours(text)] == [token.text for token in stock(text)]
    assert read.count("wombats.") == 1


@pytest.mark.parametrize("excluded", [["parser"], ["parser", "tagger"], []])
def test_what_is_saved_has_its_weights_whatever_is_left_out(excluded, tmp_path):
    nlp, text = spacy_depalgos.load("en_web"), "Maria Lopez left Boeing."
    nlp.to_disk(tmp_path, exclude=excluded)
    doc, expected = spacy.load(tmp_path, exclude=excluded)(text), nlp(text)
    assert list(map(str, doc.ents)) == ["Maria Lopez", "Boeing"]
    assert "tagger" in excluded or [t.tag_ for t in doc] == [t.tag_ for t in expected]
    large = [file for file in tmp_path.glob("*/model") if file.stat().st_size > 5_000_000]
    readers = {"tok2vec", "tagger", "ner"}.difference(excluded)
    assert {file.parent.name for file in large} == (readers if excluded else {"parser"})


@pytest.mark.parametrize("name", ["en_web", "en"])
def test_a_later_component_s_boundaries_outrank_the_splitter_s(name):
    nlp, text = spacy_depalgos.load(name), "We left; they stayed. It rained\n\nall day."
    assert [len(sentence) for sentence in nlp(text).sents] == [6, 3, 3]
    nlp.add_pipe("sentencizer", before="parser", config={"punct_chars": [";"]})
    for doc in (nlp(text), *nlp.pipe([text])):
        assert [len(sentence) for sentence in doc.sents] == [3, 9]
        assert not any("guessed" in str(key) for key in doc.user_data)
    assert [len(sentence) for sentence in nlp(text, disable=["sentencizer"]).sents] == [6, 3, 3]
