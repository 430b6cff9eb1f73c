# How `en_neural` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_ewt_neural
version: 2.2.0
description: Sentences, tags, lemmas and dependency trees, with UD labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 15000000
lookups: [lexeme_norm]
# From the raw text of the dev set, a little below what it has.
floors:
  words: 99.1
  sentences: 90.2
  upos: 95.6
  xpos: 95.0
  ufeats: 96.1
  lemmas: 96.7
  uas: 89.2
  las: 86.9

variables:
  treebank: en_ewt
  lang: en
  algorithm: neural
  tokenizer: learned
  teacher: teacher
  raw_words: 2400000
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
