# How `fr` is trained, and whom it credits.

package: fr_depalgos_ud
name: depalgos_ud
version: 1.1.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for French, with UD labels. Learned from
  UD French Sequoia, and from model-labelled text.
license: LGPL-LR
license_url: https://spdx.org/licenses/LGPLLR.html
license_note: >-
  They are a work based on UD French Sequoia, whose licence asks that such works keep it. The
  spacy-depalgos project made them from that treebank by training, in December 2026. They hold
  weights and lists of words, and no sentence of the treebank or of the plain text. They come with
  no warranty, and the whole licence is at the end of this file.
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.7, sentences: 89.5, upos: 97.5, lemmas: 97.9, las: 90.1}

variables:
  treebank: fr_sequoia
  lang: fr
  algorithm: neural
  tokenizer: learned
  teacher: teacher
  raw_words: 700000
  polishing_epochs: 2
  start: pipelines/fr_depalgos_ud/fr_depalgos_ud/fr
  chooser: pipelines/fr_depalgos_ud/fr_depalgos_ud/fr
  distilling: {passes: 5, treebank_share: 0.12, finishing_epochs: 1}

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
