"""The languages of pipelines/, on what their treebanks do not show."""

import re
from functools import cache
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from support import ROOT, arcs, assert_trees

from spacy_depalgos._catalog.algorithms import ALGORITHMS
from spacy_depalgos.cli import main
from spacy_depalgos.treebank import read_sentences, sentences_from_docs

pytestmark = pytest.mark.skipif(not (ROOT / "pipelines").is_dir(), reason="needs a checkout")
CONTRACTED = {
    "de": ("Im Sommer gehe ich zum Arzt.", ["Sommer", "ich", "Arzt"], "In dem"),
    "fr": ("Il parle du projet aux amis.", ["Il", "projet", "amis"], "de le"),
    "es": ("Voy al mercado del pueblo.", ["mercado", "pueblo"], "a el"),
    "pt": ("Ele foi à praia do norte.", ["Ele", "praia", "norte"], "a a"),
}
UNSPACED = {
    "zh": "我今天早上在地铁站等我的朋友，然后我们一起去了图书馆。他买了三本书和一支笔。",
    "ja": "私は昨日新しい本を図書館で読みました。東京大学の学生が駅の近くで寿司を食べた。",
}


def folder(lang):
    return ROOT / f"pipelines/{lang}_depalgos_ud/{lang}_depalgos_ud/{lang}"


@cache
def load(lang):
    return spacy.load(folder(lang))


def forms(doc):
    return [token._.true_form for token in doc if not token.is_space]


def conllu(doc):
    return "".join(sentence.to_conllu() for sentence in sentences_from_docs([doc]))


@pytest.mark.parametrize("lang", CONTRACTED)
def test_a_chunk_starts_at_a_word_and_true_forms_outlast_copies(lang):
    text, chunks, words = CONTRACTED[lang]
    doc = load(lang)(text)
    assert [chunk.text for chunk in doc.noun_chunks] == chunks
    assert words in " ".join(forms(doc)) and words.lower() in " ".join(t.norm_ for t in doc)
    (stored,) = DocBin(docs=[doc]).get_docs(doc.vocab)
    for copy in (doc[:].as_doc(), stored):
        assert forms(copy) == forms(doc) and copy.text == text
    assert arcs(Doc(doc.vocab).from_json(doc.to_json())) == arcs(doc)


def test_a_copy_without_user_data_is_parsed_and_written_alike():
    doc = load("de")(CONTRACTED["de"][0])
    assert conllu(load("de")(doc[:].as_doc())) == conllu(doc[:].as_doc()) == conllu(doc)


@pytest.mark.parametrize("gap", [" ", "  ", "\n", "\n  ", " \n"])
def test_a_token_of_two_words_is_one_token_and_two_rows(gap):
    nlp = load("pt")
    doc = nlp(f"Ele foi à{gap}praia.")
    assert [token.text for token in doc] == [t.text for t in spacy.blank("pt")(doc.text)]
    assert arcs(Doc(doc.vocab).from_json(doc.to_json())) == arcs(doc)
    assert_trees(doc)
    (stored,) = DocBin(docs=[doc], store_user_data=True).get_docs(nlp.vocab)
    for copy in (doc, stored, doc[:].as_doc(copy_user_data=True)):
        [sentence] = sentences_from_docs([copy])
        rows = [(word.form, word.upos, word.head, word.deprel) for word in sentence.words[2:4]]
        assert rows == [("a", "ADP", "5", "case"), ("a", "DET", "5", "det")]
    best = nlp.get_pipe("parser").nbest(doc, 3)[0]
    assert list(zip(best.heads, best.labels)) == arcs(doc) == arcs(best.apply(doc))


def test_japanese_chunks_have_objects_and_chinese_ones_suffixes():
    chunks = {lang: list(map(str, load(lang)(text).noun_chunks)) for lang, text in UNSPACED.items()}
    assert {"本", "寿司"} <= set(chunks["ja"]) and "地铁站" in chunks["zh"]


@pytest.mark.parametrize("lang", UNSPACED)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \n  "])
def test_a_line_wrap_ends_no_word_and_no_sentence(lang, line_end):
    def analysis(doc):
        return [forms(sentence) for sentence in doc.sents], [t.dep_ for t in doc if not t.is_space]

    nlp = load(lang)
    for width in range(7, 22):
        doc = nlp(text := re.sub(f"(.{{{width}}})", rf"\1{line_end}", UNSPACED[lang]))
        assert doc.text == text and analysis(doc) == analysis(nlp(UNSPACED[lang]))


@pytest.mark.parametrize("options", [[], ["--nbest", "1"], ["--offsets"]])
def test_the_command_reads_wrapped_lines_alike(options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text(re.sub("(.{7})", "\\1\n", UNSPACED["zh"]), encoding="utf-8")
    with pytest.raises(SystemExit, match="0"):
        main(["parse", "a.txt", "-m", str(folder("zh")), "-o", "a.conllu", *options])
    sentences = list(read_sentences("a.conllu"))
    expected = list(map(forms, load("zh")(UNSPACED["zh"]).sents))
    assert [[word.form for word in sentence.words] for sentence in sentences] == expected
    assert all(sentence.comment("text") == sentence.text for sentence in sentences)


def test_headings_and_lists_keep_their_lines():
    doc = load("zh")(f"会议通知\n{UNSPACED['zh']}\n1. 买菜\n2. 做饭")
    assert [sentence[0].text for sentence in doc.sents] == ["会议", "我", "他", "1.", "2."]


@pytest.mark.parametrize("text", ["我今年 25 岁。", "他用 iPhone 和 Google 工作， 3 点结束。"])
def test_a_space_beside_a_number_or_a_latin_word_ends_no_sentence(text):
    assert [sentence.text for sentence in load("zh")(f"{text} 他很好。").sents] == [
        text,
        "他很好。",
    ]


@pytest.mark.parametrize("lang", CONTRACTED)
def test_merged_contractions_are_the_words_as_written(lang, tmp_path):
    nlp, text = spacy.load(folder(lang)), CONTRACTED[lang][0]
    nlp.add_pipe("depalgos_merge_contractions")
    nlp.to_disk(tmp_path)
    [doc] = spacy.load(tmp_path).pipe([text])
    assert [token.text for token in doc] == [*text[:-1].split(), "."]
    assert_trees(doc)
    merged = next(token for token in doc if token.text in ("zum", "du", "al", "do"))
    assert (merged.pos_, merged.dep_, merged.head.i) == ("ADP", "case", merged.i + 1)
    assert merged.lemma_ in ("zu", "de", "a") and "Number=Sing" in merged.morph
    assert merged.norm_ == merged._.true_form == merged.text
    assert merged.text in [word.form for word in next(iter(sentences_from_docs([doc]))).words]


@pytest.mark.parametrize(
    ("lang", "text", "word", "features"),
    [
        ("de", "Wann fährst du nach Hause?", "fährst", "Person=2"),
        ("de", "Nimm bitte den Bus.", "Nimm", "Mood=Imp"),
        ("es", "Yo tengo dos hermanos.", "tengo", "Person=1"),
        ("es", "¿Dónde trabajas ahora?", "trabajas", "Person=2"),
        ("es", "Haz la cama.", "Haz", "Mood=Imp"),
        ("fr", "Tu prends le train demain ?", "prends", "Person=2"),
        ("fr", "Ouvre la fenêtre.", "Ouvre", "Mood=Imp"),
        ("pt", "Tu falas muito bem.", "falas", "Person=2"),
    ],
)
def test_everyday_verbs_have_their_person_and_mood(lang, text, word, features):
    assert features in next(token for token in load(lang)(text) if token.text == word).morph


@pytest.mark.parametrize(
    ("lang", "text", "lemmas"),
    [
        ("de", "Du lügst wieder.", "du lügen wieder"),
        ("es", "Cállate y llama a Marta.", "callar tú y llamar a Marta"),
        ("fr", "Nous verrons Bourg-la-Reine.", "nous voir Bourg-la-Reine"),
        ("pt", "Enviar-te-ei a carta.", "enviar tu o carta"),
        ("ru", "Она́ несёт ёлку.", "она нести елка"),
    ],
)
def test_lemmas_are_words_of_the_language(lang, text, lemmas):
    assert [token.lemma_ for token in load(lang)(text)[:-1]] == lemmas.split()


@pytest.mark.parametrize(
    ("lang", "usual", "other"),
    [
        (
            "zh",
            "这家公司的经理们昨天在东京买了几台电脑。",
            "這家公司的經理們昨天在東京買了幾台電腦。",
        ),
        ("ru", "Петр еще идет через зеленый лес.", "Пётр ещё идёт че́рез зелёный лес."),
    ],
)
def test_another_spelling_gets_the_same_analysis(lang, usual, other):
    one, two = (
        [(t.pos_, t.dep_, t.head.i, t.ent_type_) for t in load(lang)(x)] for x in (usual, other)
    )
    assert one == two and load(lang)(other).text == other


NEWS = {
    "de": "Anna Weber zahlte am 3. Mai 2021 in Hamburg 500 Euro an Siemens.",
    "es": "Ana Pérez pagó 500 euros a Telefónica en Sevilla el 3 de mayo de 2021.",
    "fr": "Anne Martin a versé 500 euros à Renault à Lyon le 3 mai 2021.",
    "ja": "田中一郎は2021年5月3日に大阪でトヨタに500円を支払った。",
    "ko": "김민수는 2021년 5월 3일 부산에서 삼성전자에 500달러를 지불했다.",
    "pt": "Ana Silva pagou 500 euros à Petrobras em Lisboa em 3 de maio de 2021.",
    "ru": "Анна Петрова заплатила компании «Газпром» 500 рублей в Москве 3 мая 2021 года.",
    "zh": "王小明于2021年5月3日在上海向微软公司支付了500美元。",
}


@pytest.mark.parametrize("lang", NEWS)
def test_entities_have_the_same_types_in_every_language(lang):
    found = {span.label_ for span in load(lang)(NEWS[lang]).ents}
    assert found == {"PERSON", "ORG", "GPE", "DATE", "MONEY"}


@pytest.mark.parametrize("lang", NEWS)
def test_a_package_has_the_algorithms_within_its_size(lang):
    assert set(load(lang).get_pipe("parser").added_weights) == set(ALGORITHMS)
    files = (folder(lang).parent).rglob("*")
    assert sum(file.stat().st_size for file in files if file.is_file()) < 11_000_000


def test_a_korean_lemma_keeps_a_number_whole():
    doc = load("ko")("101동 앞에서 314마력 트럭을 보고 300원을 냈다.")
    lemmas = " ".join(token.lemma_ for token in doc)
    assert re.findall(r"\d+", lemmas) == ["101", "314", "300"]


def test_a_korean_lemma_has_no_loose_final_consonant():
    doc = load("ko")("열쇠 찾았어? 문을 열어 주십시오.")
    assert [doc[1].lemma_, doc[-2].lemma_] == ["찾았+어", "주+시+ㅂ시오"]
