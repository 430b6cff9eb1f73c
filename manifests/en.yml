# How `en` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_ewt
version: 2.1.0
description: Sentences, tags, lemmas and dependency trees, with UD labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 15000000
lookups: [lexeme_norm]
tokenizer: spacy_depalgos.EnglishTokenizer.v2
# From the raw text of the dev set, a little below what it has.
floors:
  words: 98.8
  sentences: 90.2
  upos: 95.0
  xpos: 94.2
  ufeats: 95.1
  lemmas: 96.3
  uas: 86.0
  las: 83.4

variables:
  treebank: en_ewt
  lang: en
  algorithm: swap_beam
  tokenizer: learned
  teacher: teacher
  raw_words: 1100000
  lexicon: wordnet

sources:
  - use: They were trained on this treebank
    credits: [en_ewt]
  - use: They were also trained on model-labelled text, which a teacher parsed. It came from
    credits: [en_wikipedia, oanc, dialogue, reviews]
    needs_text: true
  - use: The teacher was fine-tuned on the treebank from
    credits: [roberta]
    needs_text: true
  - use: The splitter and the lemmatizer also count the words of that text, and of
    credits: [tatoeba, ntrex]
    needs_text: true
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]
  - use: The vocabulary has spaCy's table of English norms, from
    credits: [spacy_lookups]
