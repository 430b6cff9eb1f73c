# How `en_web` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_web
alias: en_depalgos_web
version: 2.1.0
description: Sentences, tags, lemmas, dependency trees and entities, with spaCy's English labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 16000000
recipe: spacy_depalgos._release.web:plan
batch_size: 128
# The treebank's trees, universal tags and features follow other conventions.
metrics: [words, sentences, xpos]

variables:
  treebank: en_ewt
  lang: en
  algorithm: web
  lexicon: wordnet
  algorithm_bytes: 4000000
  careless_percent: 20
  variations: manifests/variations/en.yml

rounds:
  - teacher: en_core_web_trf
    raw_words: 2200000
    encoder_from: en_neural
    distilling:
      passes: 3
      overrides: {components.parser.model.lstm_width: 80, training.dropout: 0.07}
  - teacher: en_core_web_trf
    raw_words: 3600000
    chooser: previous
    distilling:
      passes: 5
      treebank_share: 0.07
      overrides:
        training.dropout: 0.07
        training.batcher.size: 3000
        training.optimizer.weight_decay: 0.03
        training.optimizer.learn_rate.initial_rate: 0.003

sources:
  - use: They were trained on model-labelled text, which was labelled by
    credits: [en_core_web_trf]
  - use: The text came from
    credits: [en_ewt, en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
  - use: >-
      The splitter, the lemmas of verbs and corrections to the trees were learned from the annotation of the
      treebank above, and so was the encoder of en_neural, from which the network started. The word vectors
      were learned with the help of
    credits: [en_core_web_lg, roberta]
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]

inputs:
  en_ewt-ud-train.conllu:
    source: [en_ewt]
    sha256: 3fb78e2b55482c8ee00caa653af436c88c9e5bc9a73ce26e4ae3ddc79d2b7e7b
  en_ewt-ud-dev.conllu:
    source: [en_ewt]
    sha256: 531a54ff90d6ab12201c5a50c3e78e6ddac4de69abc4bce5d275d3cd29efe2b6
  en_ewt-ud-test.conllu:
    source: [en_ewt]
    sha256: e266e515a0a7547657ed3d90d9ba46487d6bd251f27ad4269d4e8a427c8555cd
  dialogue.txt:
    source: [dialogue]
    sha256: c307a0541b00a6dea39164d21b90da2ef5a94548cdd25b8a18c21bd13be0ebd2
  news.txt:
    source: [ntrex]
    sha256: 0ad35811ce5b89edd84ac1d93f6bf99521632abe6dd922ad3f72272ab5e5e3fa
  oanc.txt:
    source: [oanc]
    sha256: 0361562fd98fc658ceab9f47154583fbc0d7bcfb6fadd1629834194804fa295f
  reviews.txt:
    source: [reviews]
    sha256: 792c8a9d6460edc25b5778bc5004d6697f18ec50cb11fbbc85f497756f3b5ceb
  tatoeba.txt:
    source: [tatoeba]
    sha256: 6137cbec2fe2600136907bd9195de7a153cfdbcbc65bc95f685d4e206787f4d8
  wikipedia.txt:
    source: [en_wikipedia]
    sha256: 68ffce01565841ae7e66c77232ae19c3adea0e51147586cda0b94fc6d1de591a
