# How `ja` is trained, and whom it credits.

package: ja_depalgos_ud
name: depalgos_ud
version: 1.0.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Japanese, with UD labels. Learned from
  UD Japanese GSD, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 98.3, sentences: 99.3, upos: 96.4, lemmas: 98.0, las: 91.5}

variables:
  treebank: ja_gsd
  lang: ja
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 260000
  distilling: {passes: 4, treebank_share: 0.45, finishing_epochs: 1}
  word_list: "unidic_lite:dicdir/sys.dic"

sources:
  - use: They were trained on this treebank
    credits: [ja_gsd]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [flores, jaquad, mintaka, ntrex, tatoeba, ja_wikipedia]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The tokenizer has words from
    credits: [unidic]
