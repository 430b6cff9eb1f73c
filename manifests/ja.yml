# How `ja` is trained, and whom it credits.

package: ja_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Japanese, with UD labels. Learned from
  UD Japanese GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.3, sentences: 98.7, upos: 96.7, lemmas: 97.9, las: 91.7}

variables:
  treebank: ja_gsd
  lang: ja
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/ja.yml
  algorithm_bytes: 1200000
  word_list: "unidic_lite:dicdir/sys.dic"

rounds:
  - teacher: teacher_frozen
    raw_words: 260000
    distilling: {passes: 4, treebank_share: 0.45, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 220000
    text_shares: {tatoeba: 0.15, ntrex: 0.2, mintaka: 0.05, wikipedia: 0.6}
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
    raw_words: 250000
    text_shares: {tatoeba: 0.1, jaquad: 0.3, wikipedia: 0.6}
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
    credits: [ja_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, jaquad, mintaka, ntrex, tatoeba, ja_wikipedia]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The tokenizer has words from
    credits: [unidic]
  - use: They learned entities from
    credits: [ja_entities]
    needs_text: true

inputs:
  ja_gsd-ud-train.conllu:
    source: [ja_gsd]
    sha256: 893b7afe1ee0e914a4925475357ad19a3f1aa991a83c84e08a6c7e4432215caa
  ja_gsd-ud-dev.conllu:
    source: [ja_gsd]
    sha256: d1616c26e16f8f498585e01e8746cecc5da9cd575f087b8af38dd4ca956a284e
  ja_gsd-ud-test.conllu:
    source: [ja_gsd]
    sha256: 642ef35a201d2ac17d27e6db397af8e7ee1f0ecab62334f0ecd04767d8e20c8e
  flores.txt:
    source: [flores]
    sha256: 36b8e392ae9404a20e8448c731d16d957ac1b94588d97fb691128ae706b63606
  jaquad.txt:
    source: [jaquad]
    sha256: 4b6641bc3730d544127a25143b1160cfe9392399c37b399dd41367fb33aee4ea
  mintaka.txt:
    source: [mintaka]
    sha256: 317de0f490e2a0fa9eaf43ef0041add0256ce63f4f3d9af0fe00a5d4dd37d308
  ntrex.txt:
    source: [ntrex]
    sha256: 7c215837ff36b38e12f19a9daafe3cc45bc4030d9f0f67009f0a87f23d682924
  tatoeba.txt:
    source: [tatoeba]
    sha256: d691601bb40da2148510c8c1de8cf81f094dcdc99fac3c9ac99e8aee32538213
  wikipedia.txt:
    source: [ja_wikipedia]
    sha256: 39849485b0b939e625f76eb39936a1de62337db7c4c7e0aa8882d9f0fbdcc90e
