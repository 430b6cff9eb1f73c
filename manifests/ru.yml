# How `ru` is trained, and whom it credits.

package: ru_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for Russian, with UD labels. Learned from
  UD Russian Taiga and Poetry, and GSD's dev file, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.1, sentences: 79.1, upos: 94.5, lemmas: 92.9, las: 79.8}

variables:
  treebank: ru_pool
  lang: ru
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/ru.yml
  letters: manifests/letters/ru.tsv
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    raw_words: 160000
    distilling: {passes: 4, treebank_share: 0.35, finishing_epochs: 1}
  - teacher: teacher_frozen
    raw_words: 420000
    chooser: previous
    polishing_epochs: 2
    distilling: {passes: 5, treebank_share: 0.2, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 180000
    text_shares: {tatoeba: 0.2, ntrex: 0.17, nerel: 0.38, wikipedia: 0.2, xquad: 0.05}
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
    raw_words: 240000
    text_shares: {tatoeba: 0.25, nerel: 0.45, wikipedia: 0.17, flores: 0.06, tico19: 0.07}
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
  - use: They were trained on parts of these treebanks. Of GSD, that was nine tenths of its dev file
    credits: [ru_taiga, ru_poetry, ru_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, nerel, ntrex, tatoeba, tico19, ru_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: They learned entities from
    credits: [factrueval]
    needs_text: true
  - use: The lemmatizer has words from
    credits: [simplemma]

inputs:
  ru_pool-ud-train.conllu:
    source: [ru_taiga, ru_gsd, ru_poetry]
    sha256: 46009f0d824db2fb38ccdb7b8e4cfad7f8b2a17d929e6031123579b974f00d54
    cut: >-
      cut_treebank.py ru_pool --split ru_gsd-ud-dev.conllu --test ru_gsd-ud-test.conllu
      --train, with Taiga's training file of r2.7, its dev and test files, and Poetry's files
  ru_pool-ud-dev.conllu:
    source: [ru_gsd]
    sha256: ff7ca1bc3cf4571df243331d2186dcbfae1a7df218967167d4c26123f32d654f
    cut: cut_treebank.py ru_pool --split ru_gsd-ud-dev.conllu --test ru_gsd-ud-test.conllu
  ru_pool-ud-test.conllu:
    source: [ru_gsd]
    sha256: f26e022329162a1c6306f76644d06f770f1572501755421165387137fe63138d
  flores.txt:
    source: [flores]
    sha256: 4d2d905e244dd573cd787d22608d7b9080a1ef2e011743f8779da72fb00609a9
  nerel.txt:
    source: [nerel]
    sha256: 6af29c5201e707be645a51f6f246aa518142b7dc9b4afb217db583e0d870989c
  ntrex.txt:
    source: [ntrex]
    sha256: b54ef501654c76b64f84b98ee699bdde4510c1999b9caa749f446d22fbe1d178
  tatoeba.txt:
    source: [tatoeba]
    sha256: 39c4b8277ed0200fcc67e7ab907812a04c1b87772304ada0134fe8913852771f
  tico19.txt:
    source: [tico19]
    sha256: ff474cbef90e92238b9589bd8287c94ff2a38bbfe1e93489c56811b7e1ff5995
  wikipedia.txt:
    source: [ru_wikipedia]
    sha256: f061c0803361193c3826d03a4a0c38d66cb8c8bb0aef16886806250bb69c0fed
  xquad.txt:
    source: [xquad]
    sha256: 35baf82f2c1384f3aaacc0fda4c55635a7b9004fc34c4bf9e0bc343e2b198707
