# How `en` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_ewt
version: 2.3.0
description: Sentences, tags, lemmas and dependency trees, with UD labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 15000000
lookups: [lexeme_norm]
tokenizer: spacy_depalgos.EnglishTokenizer.v2
# From the raw text of the dev set, a little below what it has.
floors:
  words: 98.8
  sentences: 90.3
  upos: 95.2
  xpos: 94.5
  ufeats: 95.3
  lemmas: 96.7
  uas: 87.5
  las: 85.0

variables:
  treebank: en_ewt
  lang: en
  algorithm: swap_beam
  tokenizer: learned
  teacher: teacher
  encoder: en_core_web_trf
  encoder_depth: 12
  encoder_frozen_depth: 4
  raw_words: 2700000
  careless_percent: 20
  start: en
  chooser: en_neural
  lexicon: wordnet

sources:
  - use: They were trained on this treebank
    credits: [en_ewt]
  - use: >-
      They were also trained on model-labelled text, which three teachers parsed, and on counts of its
      words. It came from
    credits: [en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
    needs_text: true
  - use: The teachers learned from the treebank, on top of the encoders of
    credits: [roberta, en_core_web_trf]
    needs_text: true
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]
  - use: The vocabulary has spaCy's table of English norms, from
    credits: [spacy_lookups]
