# How `de` is trained, and whom it credits.

package: de_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for German, with UD labels. Learned from
  a part of UD German GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.4, sentences: 95.8, upos: 95.6, lemmas: 97.8, las: 86.4}

variables:
  treebank: de_gsd_part
  lang: de
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/de.yml
  joined: [de_gsd_sample]
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    related: [en_ewt, es_gsd_part]
    raw_words: 300000
  - teacher: teacher_frozen
    related: [en_ewt, es_gsd_part]
    raw_words: 280000
    chooser: previous
    polishing_epochs: 2
    distilling: {passes: 4, treebank_share: 0.1, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 220000
    text_shares: {tatoeba: 0.3, ntrex: 0.15, flores: 0.04, mintaka: 0.05, wikipedia: 0.46}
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
    raw_words: 330000
    text_shares: {tatoeba: 0.15, ntrex: 0.04, xquad: 0.04, wikipedia: 0.77}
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
  - use: They were trained on nine tenths of the dev file of this treebank, and on a sample of its training file
    credits: [de_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, mintaka, ntrex, tatoeba, de_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The teacher also learned from
    credits: [en_ewt, es_gsd]
    needs_text: true
  - use: They learned entities from
    credits: [germeval]
    needs_text: true
  - use: The lemmatizer has words, and the features of verbs were corrected, by
    credits: [simplemma]

inputs:
  de_gsd_part-ud-train.conllu:
    source: [de_gsd]
    sha256: 7f27f6f1e7a08486c5c39f2a3f9937d319b0481dff0b2e47408b7d851cdd9f0f
    cut: cut_treebank.py de_gsd_part --split de_gsd-ud-dev.conllu --test de_gsd-ud-test.conllu
  de_gsd_part-ud-dev.conllu:
    source: [de_gsd]
    sha256: 60b720c529ddd9d4d442df1051599ef614f8a8ffe692dfb85a136fec5f27eabd
    cut: cut_treebank.py de_gsd_part --split de_gsd-ud-dev.conllu --test de_gsd-ud-test.conllu
  de_gsd_part-ud-test.conllu:
    source: [de_gsd]
    sha256: bceb8e867ba3ee7f1449d44fb31538d63a514f07e6763e7d9a5ffe794407bed4
  en_ewt-ud-train.conllu:
    source: [en_ewt]
    sha256: 3fb78e2b55482c8ee00caa653af436c88c9e5bc9a73ce26e4ae3ddc79d2b7e7b
  es_gsd_part-ud-train.conllu:
    source: [es_gsd]
    sha256: 2a8415a9934a3e19f9ac8bff03617532fe31929bd8c0ba946e8f6a4ec1e0b8ba
    cut: cut_treebank.py es_gsd_part --split es_gsd-ud-dev.conllu --test es_gsd-ud-test.conllu
  flores.txt:
    source: [flores]
    sha256: 6ed91efe018273a6ff27f95f07878ea7f6cf3818d050a91319914cc9eb9a5743
  mintaka.txt:
    source: [mintaka]
    sha256: c57f15f45730701fe96b2575e8cc7fa89cf2b282cb72b4766159e69b6e419173
  ntrex.txt:
    source: [ntrex]
    sha256: 4635f79f2ca865f9b095260135a92c3acf8210c12402f3eee3790c5c9f30919f
  tatoeba.txt:
    source: [tatoeba]
    sha256: 9890cb74794465aa858cb09ee41a235d599c844b758eb43d37fd5bf722e1f99e
  wikipedia.txt:
    source: [de_wikipedia]
    sha256: 34c698ce31f970da05b0124d64ae0b6a25c2b0f9a4a19b9e7f5c35b840c23aa7
  xquad.txt:
    source: [xquad]
    sha256: b10366082ce9dbc6f8d0a50525c8fca947dbf7ee2d472b8e770b3355a6101db9
