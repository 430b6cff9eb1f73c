# How `ko` is trained, and whom it credits.

package: ko_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Korean, with UD labels. Learned from
  UD Korean GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.5, sentences: 93.2, upos: 95.2, lemmas: 88.1, las: 80.3}

variables:
  treebank: ko_gsd
  lang: ko
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 320000
  polishing_epochs: 2
  start: pipelines/ko_depalgos_ud/ko_depalgos_ud/ko
  chooser: pipelines/ko_depalgos_ud/ko_depalgos_ud/ko
  distilling: {passes: 5, treebank_share: 0.15, finishing_epochs: 1}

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
