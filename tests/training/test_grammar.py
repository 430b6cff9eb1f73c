"""What a grammar file teaches, on a handful of Spanish verbs."""

import unicodedata
from dataclasses import replace

import pytest
import spacy
import srsly
from spacy.vocab import Vocab
from support import ROOT

from spacy_depalgos._training.data.annotated import Annotated
from spacy_depalgos._training.distilling.conforming import Conformer
from spacy_depalgos._training.grammar.clitics import find_hosts
from spacy_depalgos._training.grammar.dictionaries import Reading, conjugated, read_dictionary
from spacy_depalgos._training.grammar.grammar import Grammar
from spacy_depalgos._training.grammar.lemmas import LemmaMender
from spacy_depalgos._training.grammar.lessons import WriteLessons
from spacy_depalgos._training.grammar.verb_features import VerbFeatures
from spacy_depalgos._training.grammar.verb_variations import VerbVariations
from spacy_depalgos._training.recipe.check import check
from spacy_depalgos._training.recipe.plans import Plan
from spacy_depalgos._training.recipe.project import Project
from spacy_depalgos._training.recipe.project_files import write_project
from spacy_depalgos.treebank.docs import gold_doc, read_docs
from spacy_depalgos.treebank.sentence import Row, Sentence

GRAMMARS = ROOT / "manifests" / "grammars"
SPANISH = Grammar.read(GRAMMARS / "es.yml")
FORMS = {
    "cerrar": "cerrar cerramos cerráis cerraste cerró cerrasteis cerrando cierras cierra cierran "
    "cierres cierren cerremos cerréis cerré",
    "andar": "anduve anduviste anduvo anduvimos anduvisteis andar andas anda andan",
    "cierre": "cierre",
    "cierro": "cierro",
    "tomate": "tomate tomates",
    "tomar": "tomar tomamos tomáis tomaste tomó tomasteis tomando tomas toman",
    "tomarse": "tomarse toma",
}
READINGS = list(conjugated(((f, w) for w, some in FORMS.items() for f in some.split()), SPANISH))
THIRD = SPANISH.features("P3s")[0]


def readings_of(form):
    return {(r.lemma, r.feats) for r in READINGS if r.form == form}


def sentence(*words):
    """Each word is "form UPOS head deprel", and perhaps its FEATS."""
    cells = (word.split() for word in words)
    rows = [
        Row(str(number), form, upos=upos, head=head, deprel=label, feats="".join(feats) or "_")
        for number, (form, upos, head, label, *feats) in enumerate(cells, 1)
    ]
    return Sentence([], rows)


@pytest.mark.parametrize("file", sorted(GRAMMARS.iterdir()), ids=lambda file: file.name)
def test_each_shipped_grammar_has_examples(file):
    assert Grammar.read(file).examples


def test_a_grammar_file_reads_the_same_with_its_accents_apart(tmp_path):
    apart = unicodedata.normalize("NFD", (GRAMMARS / "es.yml").read_text("utf-8"))
    (tmp_path / "es.yml").write_text(apart, "utf-8")
    assert Grammar.read(tmp_path / "es.yml") == SPANISH


@pytest.mark.parametrize(
    ("form", "lemma", "codes"),
    [
        ("cerraste", "cerrar", "J2s"),
        ("cierra", "cerrar", "P3s,Y2s"),
        ("anduvo", "andar", "J3s"),
        ("toma", "tomar", "P3s,Y2s"),
    ],
)
def test_a_form_gets_the_features_of_its_ending_whatever_its_stem(form, lemma, codes):
    assert readings_of(form) == {(lemma, feats) for feats in SPANISH.features(codes)}


def test_a_form_that_is_listed_as_a_noun_is_a_verb_too():
    assert readings_of("cierro") == {("cierro", ""), ("cerrar", *SPANISH.features("P1s"))}
    assert readings_of("tomates") == {("tomate", "")}


def test_lefff_gives_its_own_features(tmp_path):
    lines = ["ferme\tv\tfermer\tP13s", "fermée\tadj\tfermer\tKfs", "mg\tnc\tmilligramme\tm", ""]
    (file := tmp_path / "small.mlex").write_text("\n".join(lines), "utf-8")
    french = Grammar.read(GRAMMARS / "fr.yml")
    expected = [Reading("fermer", "ferme", "VERB", feats) for feats in french.features("P13s")]
    assert list(read_dictionary(file, french)) == expected


@pytest.mark.parametrize(
    ("word", "pieces"),
    [
        ("Ciérralo", ["Ciérra", "lo"]),
        ("cerrárselas", ["cerrár", "se", "las"]),
        ("cerrándote", ["cerrándo", "te"]),
        ("tomarlo", ["tomar", "lo"]),
        ("tomate", []),
        ("Manuela", []),
    ],
)
def test_clitics_come_off_a_host_that_is_spelled_for_them(word, pieces):
    assert list(find_hosts(SPANISH, READINGS).detach(word)) == pieces


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ([f"cierras VERB 0 root {THIRD}"], "P2s"),
        ([f"Cierra VERB 0 root {THIRD}", "lo PRON 1 obj"], "Y2s"),
        ([f"Cierra VERB 0 root {THIRD}", "Ana PROPN 1 nsubj", "! PUNCT 1 punct"], "P3s"),
        ([f"cierre VERB 0 root {THIRD}", "yo PRON 1 nsubj"], "S1s"),
        ([f"Cierren VERB 0 root {THIRD}", ". PUNCT 1 punct"], "Y3p"),
    ],
)
def test_a_verb_s_features_follow_its_form_and_its_subject(words, code):
    mended = VerbFeatures(SPANISH, READINGS).mend(sentence(*words).words, 0)
    assert [mended] == SPANISH.features(code)


def test_a_sentence_whose_only_verb_was_missed_is_unsound():
    verbs = VerbFeatures(SPANISH, READINGS)
    assert not verbs.is_sound(sentence("Toma PROPN 0 root", "eso PRON 1 nmod").words)
    assert verbs.is_sound(sentence("Toma VERB 0 root", "eso PRON 1 obj").words)


def test_a_statement_is_copied_as_a_command_and_in_other_persons():
    command = f"Cierra VERB 0 root {SPANISH.features('Y2s')[0]}"
    statement = [
        "Ana PROPN 3 nsubj",
        "lo PRON 3 obj",
        f"cierra VERB 0 root {THIRD}",
        ". PUNCT 3 punct",
    ]
    items = [Annotated(sentence(command))] * 2 + [Annotated(sentence(*statement))] * 60
    found = {
        " ".join(f"{word.form}/{word.head}" for word in words): next(
            w for w in words if w.head == "0"
        )
        for item in VerbVariations(SPANISH, READINGS, 0)(items)
        if (words := item.sentence.words)
    }
    for text, code in [
        ("Cierra/0 lo/1 ./1", "Y2s"),
        ("Lo/2 cierro/0 ./2", "P1s"),
        ("Tú/3 lo/3 cierras/0 ./3", "P2s"),
    ]:
        assert [found[text].feats] == SPANISH.features(code)


def test_a_teacher_s_labels_are_kept_as_far_as_the_treebank_could_have_them():
    own = sentence("yo PRON 2 nsubj Number=Sing|Person=1", "vais VERB 0 root Number=Plur|Person=2")
    given = sentence(
        "tú PRON 2 nsubj:outer Number=Sing|Person=2|Polite=Infm",
        "ves VERB 0 root Person=2",
        "eh INTJ 2 discourse",
    )
    words = Conformer([Annotated(own)], None)(Annotated(given)).sentence.words
    assert [(word.upos, word.feats, word.deprel) for word in words] == [
        ("PRON", "Number=Sing|Person=2", "nsubj"),
        ("VERB", "", "root"),
        ("_", "", "_"),
    ]


def test_a_lemma_that_is_no_word_is_mended_and_a_name_keeps_its_capital():
    words = [("cierras", "cierrar", "VERB"), ("tomates", "tomate", "NOUN"), ("Ana", "ana", "PROPN")]
    rows = [Row(str(number), *word) for number, word in enumerate(words, 1)]
    doc = LemmaMender(SPANISH, READINGS)(gold_doc([Sentence([], rows)], Vocab(), morphology=False))
    assert [token.lemma_ for token in doc] == ["cerrar", "tomate", "Ana"]


@pytest.fixture
def project(tmp_path):
    write_project(tmp_path)
    return Project(
        treebank="demo",
        data_dir=str(ROOT / "assets"),
        tokenizer="learned",
        folder=tmp_path,
        grammar=str(tmp_path / "grammar.yml"),
    )


def test_examples_teach_the_tokenizer_and_the_splitter(project):
    examples = {"<v=dar/ver>-<p=me/te>-ei→<v>ei+<p>": 30, "<sentence> ¶ Gate <7-7>|. ¶": 2}
    srsly.write_yaml(project.grammar, {"examples": examples})
    plan = Plan(project)
    plan.corpora()
    folder = plan.tokenizer()
    plan.recipe.run()
    assert [token._.true_form for token in spacy.load(folder)("ver-me-ei")] == ["verei", "me"]
    [stage] = [stage for stage in plan.recipe if isinstance(stage, WriteLessons)]
    *_, last = read_docs(stage.sentences, Vocab())
    assert [token.text for token in list(last.sents)[1]] == ["Gate", "7", "."]


@pytest.mark.parametrize(
    ("grammar", "changes", "message"),
    [
        ({"verbs": []}, {}, "grammar.yml: `verbs`"),
        ({"conjugations": ["ar: o=P1s"]}, {}, "grammar.yml: 'P1s' is no code"),
        ({"irregular": {"ser": "soy"}}, {}, "grammar.yml: expected cells"),
        ({"dictionary": "nowhere.mlex"}, {}, "'nowhere.mlex' is neither a path"),
        ({"dictionary": "simplemma:es"}, {"lexicon": "wordnet"}, "leave out `lexicon`"),
    ],
)
def test_a_faulty_grammar_is_refused_before_training(project, grammar, changes, message):
    srsly.write_yaml(project.grammar, grammar)
    with pytest.raises(ValueError, match=message):
        check(replace(project, **changes))
