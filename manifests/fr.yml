# How `fr` is trained, and whom it credits.

package: fr_depalgos_ud
name: depalgos_ud
version: 2.0.0
description: >-
  Words, sentences, tags, lemmas, dependency trees and entities for French, with UD labels. Learned from
  UD French Sequoia, and from model-labelled text.
license: LGPL-LR
license_url: https://spdx.org/licenses/LGPLLR.html
license_note: >-
  They are a work based on UD French Sequoia, whose licence asks that such works keep it. The
  spacy-depalgos project made them from that treebank by training, in January 2027. They hold
  weights and lists of words, and no sentence of the treebank or of the plain text. The plain text
  was used in two ways: its words were counted, and teachers labelled it for the network to learn
  from. No treebank under CC BY-SA was read by anything but a teacher. The weights come with no
  warranty, and the whole licence is at the end of this file.
max_bytes: 9700000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.7, sentences: 89.9, upos: 97.6, lemmas: 98.1, las: 90.5}

variables:
  treebank: fr_sequoia
  lang: fr
  algorithm: neural
  tokenizer: learned
  grammar: manifests/grammars/fr.yml
  algorithm_bytes: 1200000

rounds:
  - teacher: teacher_frozen
    raw_words: 260000
    distilling: {passes: 4, treebank_share: 0.2, finishing_epochs: 1}
  - teacher: teacher
    raw_words: 700000
    chooser: previous
    polishing_epochs: 2
    distilling: {passes: 5, treebank_share: 0.12, finishing_epochs: 1}
  - teacher: manifests/teachers/multilingual.yml
    raw_words: 180000
    text_shares: {tatoeba: 0.3, ntrex: 0.2, flores: 0.1, mintaka: 0.08, wikipedia: 0.17, assemblee: 0.1, tico19: 0.05}
    chooser: previous
    careless_percent: 8
    variations: manifests/variations/any.yml
    start_share: 0.3
    distilling:
      passes: 7
      treebank_share: 0.15
      finishing_epochs: 0
      overrides: {training.dropout: 0.13, training.optimizer.learn_rate.initial_rate: 0.003}

sources:
  - use: They were trained on this treebank
    credits: [fr_sequoia]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [common_voice, flores, mintaka, ntrex, tatoeba, tico19, fr_wikipedia]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: They learned entities from
    credits: [winer]
    needs_text: true
  - use: The lemmatizer has words, and the features of verbs were corrected, by
    credits: [lefff]

inputs:
  fr_sequoia-ud-train.conllu:
    source: [fr_sequoia]
    sha256: 4e3101d6a7ce859eff0394fc32f5fd797130b6fa13cfeed9e63da32168d97bb9
  fr_sequoia-ud-dev.conllu:
    source: [fr_sequoia]
    sha256: 33bdafcc13273fa0f773c050536195217f8ab7ee3a01535ea32dd1c113a98150
  fr_sequoia-ud-test.conllu:
    source: [fr_sequoia]
    sha256: a650e7a223fe191009ded17cedae740659449be20354bd68205c376de4ddef2d
  assemblee.txt:
    source: [common_voice]
    sha256: 0b57c2d5f705147f0d836832787cd03e0b6d1c26f40e1f8a94b4b9fbe52ec60f
  flores.txt:
    source: [flores]
    sha256: d0c8c703fa70af21171790873d34489145c12a77f0d1a22b1332b3a8fdc6300a
  gutenberg.txt:
    source: [common_voice]
    sha256: da2706127317b005b89563e427e85c37576fcea5a97421ec03b900d3504fd4d0
  mintaka.txt:
    source: [mintaka]
    sha256: 212eb90ca3d21d3c535c217edd841e36b5ed43a7c8164910cf5c1d3d1d6504b1
  ntrex.txt:
    source: [ntrex]
    sha256: ade5d6a90ae0eb9346eaa5ebb1adcc52a57a9add4c1403a8bfcd11949d728eaa
  tatoeba.txt:
    source: [tatoeba]
    sha256: db198e12adf455aafd1174f7794108d23b2417222f46397e51e72cbec5295af3
  tico19.txt:
    source: [tico19]
    sha256: 3cfc481de6843cc23255fc8b517cc26891edff76f459a78b11547855b97ed402
  wikipedia.txt:
    source: [fr_wikipedia]
    sha256: 6fd5592f07ae88646ecf363197964106bc6587d4a526f1869ac8e0a7b046618b
