"""An invented language whose treebank has lemmas, clitics, contractions and words with spaces."""

from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import spacy
from small_parsers import SMALL
from spacy.tokens import Doc
from support import fit

from spacy_depalgos._training.data.corpus import make_example
from spacy_depalgos.treebank.conllu import sentences_from_text
from spacy_depalgos.treebank.docs import gold_doc

LEARNED = {"@tokenizers": "spacy_depalgos.Tokenizer.v1", "table_bits": 16}
TEXT = "Porto Velho zuzatou-lo do gogits. Ana fifatou-lo à lulut."
CHARACTERS = [chr(0x4E00 + number) for number in range(40)]
WORDS = list({"".join(Random(n).choices(CHARACTERS, k=2 + n % 2)): 0 for n in range(160)})
UNSPACED_TEXT = "".join(WORDS[120:140])
NAMES = ["Ana", "Bento", "Porto Velho"]


def stem(random):
    return "".join(random.choice("bkmnprstv") + random.choice("aeiu") for _ in range(2)) + "t"


def sentence(random):
    """Such as "Ana kimatou-lo do barits.": a verb with a clitic, "de o" as one token, a plural."""
    name, verb, noun = random.choice(NAMES), stem(random), stem(random)
    plural, preposition = random.random() < 0.5, random.choice([("do", "de", "o"), ("à", "a", "a")])
    words = [
        (name, name, "PROPN", 2, "nsubj"),
        (verb + "ou", verb + "ar", "VERB", 0, "root"),
        ("lo", "lo", "PRON", 2, "obj"),
        (preposition[1], preposition[1], "ADP", 6, "case"),
        (preposition[2], "o", "DET", 6, "det"),
        (noun + "s" * plural, noun, "NOUN", 2, "obl"),
        (".", ".", "PUNCT", 2, "punct"),
    ]
    misc = {6: "SpaceAfter=No"}
    rows = [
        f"{n}\t{form}\t{lemma}\t{pos}\t_\t_\t{head}\t{label}\t_\t{misc.get(n, '_')}"
        for n, (form, lemma, pos, head, label) in enumerate(words, 1)
    ]
    rows.insert(3, f"4-5\t{preposition[0]}" + "\t_" * 8)
    rows.insert(1, f"2-3\t{verb}ou-lo" + "\t_" * 8)
    return "\n".join(rows) + "\n\n"


def conllu(count, seed=0):
    random = Random(seed)
    return "".join(sentence(random) for _ in range(count))


def examples(nlp, count=120, seed=0):
    sentences = list(sentences_from_text(conllu(count, seed), "the invented treebank"))
    groups = (sentences[start : start + 4] for start in range(0, count, 4))
    return [make_example(gold_doc(g, nlp.vocab, morphology=False), keep_tags=True) for g in groups]


@cache
def pipeline():
    """Shared between tests: do not change it."""
    nlp = spacy.blank("xx", config={"nlp": {"tokenizer": LEARNED}})
    for name in ("senter", "tagger"):
        nlp.add_pipe(f"depalgos_{name}", name, config={"model": SMALL})
    nlp.add_pipe("depalgos_swap", "parser", config={"model": SMALL, "attributes": ["POS"]})
    nlp.add_pipe("depalgos_lemmatizer", config={"model": SMALL})
    return fit(nlp, examples(nlp), epochs=4)


def unspaced_pipeline(**settings):
    """Only a tokenizer, which knows the words of UNSPACED_TEXT from a word list alone."""
    nlp = spacy.blank("xx", config={"nlp": {"tokenizer": LEARNED}})
    docs = [Doc(nlp.vocab, Random(n).choices(WORDS[:120], k=8), [False] * 8) for n in range(30)]
    with TemporaryDirectory() as folder:
        (file := Path(folder, "words.txt")).write_text("\n".join(WORDS), "utf-8")
        examples = list(map(make_example, docs))
        nlp.tokenizer.initialize(examples.copy, epochs=4, word_list=file, **settings)
    return nlp
