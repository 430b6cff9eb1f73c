# How `en_neural` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_ewt_neural
version: 2.4.0
description: Sentences, tags, lemmas and dependency trees, with UD labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 15000000
lookups: [lexeme_norm]
# From the raw text of the dev set, a little below what it has.
floors:
  words: 99.1
  sentences: 90.2
  upos: 96.1
  xpos: 95.5
  ufeats: 96.3
  lemmas: 97.2
  uas: 90.5
  las: 88.3

variables:
  treebank: en_ewt
  lang: en
  algorithm: neural
  tokenizer: learned
  teacher: teacher
  encoder: en_core_web_trf
  encoder_depth: 12
  encoder_frozen_depth: 4
  raw_words: 2700000
  careless_percent: 20
  polishing_epochs: 2
  start: en_neural
  chooser: en_neural
  distilling:
    passes: 5
    treebank_share: 0.15
    finishing_epochs: 1
    overrides:
      components.parser.model.lstm_width: 112
      training.dropout: 0.07
      training.optimizer.learn_rate.initial_rate: 0.0035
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
