# How `pt` is trained, and whom it credits.

package: pt_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Portuguese, with UD labels. Learned from
  UD Portuguese Bosque, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.4, sentences: 90.6, upos: 96.9, lemmas: 97.9, las: 87.4}

variables:
  treebank: pt_bosque
  lang: pt
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/pt.yml
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    raw_words: 140000
    distilling: {passes: 4, treebank_share: 0.5, finishing_epochs: 1}
  - teacher: teacher_frozen
    raw_words: 800000
    polishing_epochs: 2
    distilling: {passes: 4, treebank_share: 0.25, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 170000
    text_shares: {tatoeba: 0.45, ntrex: 0.27, flores: 0.15, mintaka: 0.13}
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
    raw_words: 200000
    text_shares: {tatoeba: 0.6, machado: 0.4}
    chooser: previous
    keeps_shards: true
    careless_percent: 8
    variations: manifests/variations/any.yml
    start_share: 0.3
    distilling:
      passes: 4
      treebank_share: 0.15
      finishing_epochs: 0
      overrides:
        training.dropout: 0.15
        training.optimizer.weight_decay: 0.02
        training.optimizer.learn_rate.initial_rate: 0.0025

sources:
  - use: They were trained on this treebank
    credits: [pt_bosque]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, machado, mintaka, ntrex, tatoeba]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: They learned entities from
    credits: [uner]
    needs_text: true
  - use: The lemmatizer has words, and the features of verbs were corrected, by
    credits: [simplemma]

inputs:
  pt_bosque-ud-train.conllu:
    source: [pt_bosque]
    sha256: 1c1f2481d81532ef1780d4c5d54546110e18c8e14167fb9f020c8e2a7edade08
  pt_bosque-ud-dev.conllu:
    source: [pt_bosque]
    sha256: 5fba16b5ed0a913c30a8fa4820f236ff5ec444769b179e0515ea9976edcdee8f
  pt_bosque-ud-test.conllu:
    source: [pt_bosque]
    sha256: d1f1c4b6fd9a28d8287c26478f97ecbfaa1370dcebf8c014a0ab5a30328ba4fc
  flores.txt:
    source: [flores]
    sha256: b5fe6930dbf63429a6a1f3afe73e1db7bd3a2a4e102ca3cd6aaa502dae9bdeb7
  machado.txt:
    source: [machado]
    sha256: 2c34a3fbd99f82c6c71b5276560e69fbd368961e7d0606b285dfd5f127e564c7
  mintaka.txt:
    source: [mintaka]
    sha256: 14af3a51ae6d1e3dc97c954b097f564ff639b8f849b1447efc1b105b3e0db9cd
  ntrex.txt:
    source: [ntrex]
    sha256: da41a95d2abec143698d766101f2ebae7cdcb9d63e068a9636b004f92f55ea13
  tatoeba.txt:
    source: [tatoeba]
    sha256: c84463a269775d640f39fda5995b7346991ae53d4de5a44f90581ff27b0fd51b
