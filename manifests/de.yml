# How `de` is trained, and whom it credits.

package: de_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for German, with UD labels. Learned from
  the dev file of UD German GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 99.5, sentences: 93.8, upos: 96.6, lemmas: 97.3, las: 84.7}

variables:
  treebank: de_gsd_part
  lang: de
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 280000
  polishing_epochs: 2
  start: pipelines/de_depalgos_ud/de_depalgos_ud/de
  chooser: pipelines/de_depalgos_ud/de_depalgos_ud/de
  distilling: {passes: 4, treebank_share: 0.1, finishing_epochs: 1}
  related: [en_ewt, es_gsd_part]
  lexicon: manifests/lexicons/de.tsv

sources:
  - use: They were trained on nine tenths of the dev file of this treebank, and not on its training file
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
