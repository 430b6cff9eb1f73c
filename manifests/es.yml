# How `es` is trained, and whom it credits.

package: es_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Spanish, with UD labels. Learned from
  the dev file of UD Spanish GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.4, sentences: 99.6, upos: 95.3, lemmas: 88.4, las: 86.6}

variables:
  treebank: es_gsd_part
  lang: es
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/es.yml
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    related: [pt_bosque]
    raw_words: 280000
    distilling: {passes: 5, treebank_share: 0.15, finishing_epochs: 1}
  - teacher: teacher
    related: [pt_bosque]
    raw_words: 550000
    chooser: previous
    polishing_epochs: 2
    distilling: {passes: 5, treebank_share: 0.1, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 220000
    text_shares: {tatoeba: 0.3, ntrex: 0.2, flores: 0.05, mintaka: 0.05, wikipedia: 0.4}
    chooser: previous
    careless_percent: 8
    variations: manifests/variations/any.yml
    start_share: 0.3
    distilling:
      passes: 7
      treebank_share: 0.15
      finishing_epochs: 0
      overrides: {training.dropout: 0.13, training.optimizer.learn_rate.initial_rate: 0.003}
  - teacher: manifests/teachers/multilingual.yml
    seed: 1
    raw_words: 300000
    text_shares: {tatoeba: 0.2, xquad: 0.05, wikipedia: 0.75}
    chooser: previous
    keeps_shards: true
    careless_percent: 8
    variations: manifests/variations/any.yml
    start_share: 0.5
    distilling:
      passes: 4
      treebank_share: 0.15
      finishing_epochs: 0
      overrides:
        training.dropout: 0.15
        training.optimizer.weight_decay: 0.02
        training.optimizer.learn_rate.initial_rate: 0.0025

sources:
  - use: They were trained on nine tenths of the dev file of this treebank, and not on its training file
    credits: [es_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, mintaka, ntrex, tatoeba, es_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The teacher also learned from
    credits: [pt_bosque]
    needs_text: true
  - use: They learned entities from
    credits: [es_ancora]
    needs_text: true
  - use: The lemmatizer has words, and the features of verbs were corrected, by
    credits: [simplemma]

inputs:
  es_gsd_part-ud-train.conllu:
    source: [es_gsd]
    sha256: 2a8415a9934a3e19f9ac8bff03617532fe31929bd8c0ba946e8f6a4ec1e0b8ba
    cut: cut_treebank.py es_gsd_part --split es_gsd-ud-dev.conllu --test es_gsd-ud-test.conllu
  es_gsd_part-ud-dev.conllu:
    source: [es_gsd]
    sha256: 90c537b9ecd65a4412d36f5f6196a6df5ca0c52d3b6f281901cffcee8fa08de3
    cut: cut_treebank.py es_gsd_part --split es_gsd-ud-dev.conllu --test es_gsd-ud-test.conllu
  es_gsd_part-ud-test.conllu:
    source: [es_gsd]
    sha256: 37612cb7cc13eab62e6f95b06504a31f252ecc56acb52a06d142bf872318b872
  pt_bosque-ud-train.conllu:
    source: [pt_bosque]
    sha256: 1c1f2481d81532ef1780d4c5d54546110e18c8e14167fb9f020c8e2a7edade08
  flores.txt:
    source: [flores]
    sha256: ee4b4610ffc9265ee7654b63a4a753b5a6e99b52eb190ab972d5712c3b8b5994
  mintaka.txt:
    source: [mintaka]
    sha256: 4e3bc5d9288eaa70dd30011f2457d63cd09c26c0aeceb50e450b5b0a4d1cb321
  ntrex.txt:
    source: [ntrex]
    sha256: 3d1b7c4385c08ee6cf13eb7f284f9405e7ee92767305a5660a06d98a862929ac
  tatoeba.txt:
    source: [tatoeba]
    sha256: 6ca9a2c9f4ec0eea276d6d5785ee58ad8846ad6f3819b6e9d7be9c568d5f75d3
  wikipedia.txt:
    source: [es_wikipedia]
    sha256: 1958eb0d8ac788fe2b20927e3b60ce6516728ebf60bdbc0378a114247ade7cf1
  xquad.txt:
    source: [xquad]
    sha256: fae14ae0c7fd427412544cd2ea426ee1388418085ebb8b74c2574a01c0f211d5
