# How `en_neural` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_neural
alias: en_depalgos_neural
version: 2.6.0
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
  uas: 90.8
  las: 88.7

variables:
  treebank: en_ewt
  lang: en
  algorithm: neural
  tokenizer: learned
  lexicon: wordnet
  algorithm_bytes: 4000000

rounds:
  - teacher: teacher
    raw_words: 2400000
  - teacher: teacher_frozen
    encoder: en_core_web_trf
    encoder_depth: 12
    raw_words: 1500000
    chooser: previous
    polishing_epochs: 2
    distilling:
      passes: 4
      treebank_share: 0.2
      finishing_epochs: 1
      overrides: {training.optimizer.learn_rate.initial_rate: 0.003}
  - teacher: teacher
    encoder: en_core_web_trf
    encoder_depth: 12
    encoder_frozen_depth: 4
    raw_words: 2700000
    chooser: previous
    careless_percent: 20
    polishing_epochs: 2
    distilling:
      passes: 5
      treebank_share: 0.15
      finishing_epochs: 1
      overrides:
        components.parser.model.lstm_width: 112
        training.dropout: 0.07
        training.optimizer.learn_rate.initial_rate: 0.0035
  - teacher: previous
    teacher_algorithm: dlm
    raw_words: 20000000
    careless_percent: 15
    variations: manifests/variations/en.yml
    polishing_epochs: 2
    distilling:
      passes: 2
      treebank_share: 0.08
      finishing_epochs: 0
      overrides:
        components.parser.model.lstm_width: 96
        training.dropout: 0.04
        training.batcher.size: 3000
        training.optimizer.weight_decay: 0.02
        training.optimizer.learn_rate.initial_rate: 0.0025
  - teacher: teacher_frozen
    encoder: en_core_web_trf
    encoder_depth: 12
    raw_words: 1500000
    careless_percent: 15
    variations: manifests/variations/en.yml
    distilling:
      passes: 2
      treebank_share: 0.1
      finishing_epochs: 0
      overrides:
        training.dropout: 0.04
        training.batcher.size: 3000
        training.optimizer.weight_decay: 0.02
        training.optimizer.learn_rate.initial_rate: 0.0012
  - teacher: teacher
    encoder: en_core_web_trf
    encoder_depth: 12
    encoder_frozen_depth: 4
    raw_words: 4000000
    chooser: previous
    keeps_shards: true
    careless_percent: 15
    variations: manifests/variations/en.yml
    polishing_epochs: 2
    distilling:
      passes: 5
      treebank_share: 0.1
      finishing_epochs: 0
      overrides:
        training.dropout: 0.04
        training.batcher.size: 3000
        training.optimizer.weight_decay: 0.02
        training.optimizer.learn_rate.initial_rate: 0.0025

sources:
  - use: They were trained on this treebank
    credits: [en_ewt]
  - use: >-
      They were also trained on model-labelled text, which their teachers and an earlier network of
      theirs parsed, and on counts of its words. It came from
    credits: [en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
    needs_text: true
  - use: The teachers learned from the treebank, on top of the encoders of
    credits: [roberta, en_core_web_trf]
    needs_text: true
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]
  - use: The vocabulary has spaCy's table of English norms, from
    credits: [spacy_lookups]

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
