# How `es` is trained, and whom it credits.

package: es_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Spanish, with UD labels. Learned from
  the dev file of UD Spanish GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.4, sentences: 99.6, upos: 95.9, lemmas: 97.8, las: 86.5}

variables:
  treebank: es_gsd_part
  lang: es
  algorithm: neural
  tokenizer: learned
  teacher: teacher
  raw_words: 550000
  polishing_epochs: 2
  start: pipelines/es_depalgos_ud/es_depalgos_ud/es
  chooser: pipelines/es_depalgos_ud/es_depalgos_ud/es
  distilling: {passes: 5, treebank_share: 0.1, finishing_epochs: 1}
  related: [pt_bosque]
  lexicon: manifests/lexicons/es.tsv

sources:
  - use: They were trained on nine tenths of the dev file of this treebank, and not on its training file
    credits: [es_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, mintaka, ntrex, tatoeba, es_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The teacher also learned from
    credits: [pt_bosque]
    needs_text: true
