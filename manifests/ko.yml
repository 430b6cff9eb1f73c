# How `ko` is trained, and whom it credits.

package: ko_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Korean, with UD labels. Learned from
  UD Korean GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9800000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.5, sentences: 92.5, upos: 95.1, lemmas: 88.4, las: 80.8}

variables:
  treebank: ko_gsd
  lang: ko
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/ko.yml
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    raw_words: 140000
    distilling: {passes: 5, treebank_share: 0.25, finishing_epochs: 1}
  - teacher: teacher_frozen
    raw_words: 320000
    chooser: previous
    polishing_epochs: 2
    distilling: {passes: 5, treebank_share: 0.15, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 120000
    text_shares: {tatoeba: 0.12, ntrex: 0.15, klue: 0.5, wikipedia: 0.23}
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
    raw_words: 190000
    text_shares: {klue: 0.25, flores: 0.05, wikipedia: 0.7}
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
    credits: [ko_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, klue, ntrex, tatoeba, ko_wikipedia]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: They learned entities from
    credits: [klue]
    needs_text: true
  - use: The lemmatizer has words from
    credits: [ko_kaist]

inputs:
  ko_gsd-ud-train.conllu:
    source: [ko_gsd]
    sha256: 2a7a710e884afc99cad735ffa58e16f9ad719d5daf5a8a5bb2195b7eaed676ff
  ko_gsd-ud-dev.conllu:
    source: [ko_gsd]
    sha256: bd3b949fe216779e6a669ed6bd91bb8507ec7ecbc2e37454f4eb3da9b8bd088e
  ko_gsd-ud-test.conllu:
    source: [ko_gsd]
    sha256: 875b8cf2223767c44c641c63a87fe266725c3e5ff0d7080732f7d5ba98eb4a19
  flores.txt:
    source: [flores]
    sha256: 097792a6b7f7cc7118a7650d0c98711880ad66434583cb9481748f1794ad185b
  klue.txt:
    source: [klue]
    sha256: 2ceedeeed8c5295a9bb8dd20b237fa17b64b0b09b91b0fc99430527e88b368a6
  ntrex.txt:
    source: [ntrex]
    sha256: 8acc07a05c3294eb9e9622201dc4e8b5e88014f5668997a09e47fa32b9c95045
  tatoeba.txt:
    source: [tatoeba]
    sha256: bf0c235edcc29a772372ccb7e0b03364c592eb08e23e883f67b229b4d3431e13
  wikipedia.txt:
    source: [ko_wikipedia]
    sha256: 7c195254712265eb98728944f0fdab10edd2d55efc999a379d953504bf770ee4
