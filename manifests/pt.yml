# How `pt` is trained, and whom it credits.

package: pt_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Portuguese, with UD labels. Learned from
  UD Portuguese Bosque, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.4, sentences: 91.3, upos: 96.9, lemmas: 97.8, las: 87.2}

variables:
  treebank: pt_bosque
  lang: pt
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 800000
  polishing_epochs: 2
  start: pipelines/pt_depalgos_ud/pt_depalgos_ud/pt
  distilling: {passes: 4, treebank_share: 0.25, finishing_epochs: 1}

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
