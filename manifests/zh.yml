# How `zh` is trained, and whom it credits.

package: zh_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Chinese, with UD labels. Learned from
  UD Chinese GSDSimp, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 95.7, sentences: 98.1, upos: 91.2, lemmas: 95.7, las: 73.3}

variables:
  treebank: zh_gsdsimp
  lang: zh
  algorithm: neural
  tokenizer: learned
  letters: "opencc:t2s"
  algorithm_bytes: 1200000
  word_list: "jieba:dict.txt"

rounds:
  - teacher: teacher_frozen
    raw_words: 200000
    distilling: {passes: 4, treebank_share: 0.35, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 260000
    text_shares: {tatoeba: 0.2, ntrex: 0.2, cmrc2018: 0.2, wikipedia: 0.4}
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
    raw_words: 400000
    text_shares: {tatoeba: 0.1, cmrc2018: 0.3, xquad: 0.05, wikipedia: 0.55}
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
    credits: [zh_gsdsimp]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [cmrc2018, flores, ntrex, tatoeba, zh_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The tokenizer has words from
    credits: [jieba]
  - use: They learned entities from
    credits: [uner]
    needs_text: true
  - use: Traditional characters are read as simplified ones by
    credits: [opencc]

inputs:
  zh_gsdsimp-ud-train.conllu:
    source: [zh_gsdsimp]
    sha256: 742016df73b339a02e7b0ed1918f8db57a219a336781b2205e3028b21096e341
  zh_gsdsimp-ud-dev.conllu:
    source: [zh_gsdsimp]
    sha256: 5416a6240a276c2ce91955be4f5554ec19edce3795e400530f305ce8e6b74267
  zh_gsdsimp-ud-test.conllu:
    source: [zh_gsdsimp]
    sha256: 51599a5e79c9a418cc12249322dcd1c33c1a834bb620b1c2bbea0aede91ef389
  cmrc2018.txt:
    source: [cmrc2018]
    sha256: 4122f2d0fdb8466468e353a03bac12545feecd8e540963c1dd9242b812a07022
  flores.txt:
    source: [flores]
    sha256: 9bbf8c3ba3b9e3a6a3492aeddae60b740b708e6ada94955ed056f5dc22d1119d
  ntrex.txt:
    source: [ntrex]
    sha256: 2e20a88b5674ec41ef5d14a6ac84e5ba90ba167fff1fb247b839025c5b077d9d
  tatoeba.txt:
    source: [tatoeba]
    sha256: 6c73a86622bcbceccf8c46f2ec7eebe899fb4814474c25764f60b2104bf6c9b4
  wikipedia.txt:
    source: [zh_wikipedia]
    sha256: d49a86d0f68200badf3d126ead9df404945ca637400506f1846f94255b4a9d9a
  xquad.txt:
    source: [xquad]
    sha256: a7714672b11e7071639a39aecd951e12f0cc411a02888cedef3a7d00a4c83761
