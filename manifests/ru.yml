# How `ru` is trained, and whom it credits.

package: ru_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Russian, with UD labels. Learned from
  UD Russian Taiga and Poetry, and GSD's dev file, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.4, sentences: 79.1, upos: 95.2, lemmas: 92.1, las: 78.9}

variables:
  treebank: ru_pool
  lang: ru
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 420000
  polishing_epochs: 2
  start: pipelines/ru_depalgos_ud/ru_depalgos_ud/ru
  chooser: pipelines/ru_depalgos_ud/ru_depalgos_ud/ru
  distilling: {passes: 5, treebank_share: 0.2, finishing_epochs: 1}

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
