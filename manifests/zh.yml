# How `zh` is trained, and whom it credits.

package: zh_depalgos_ud
name: depalgos_ud
version: 1.0.0
description: >-
  Words, sentences, tags, lemmas and dependency trees for Chinese, with UD labels. Learned from
  UD Chinese GSDSimp, and from model-labelled text.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 9000000
# From the raw text of the dev set, a little below what it has.
floors: {words: 95.8, sentences: 98.4, upos: 90.8, lemmas: 95.7, las: 70.9}

variables:
  treebank: zh_gsdsimp
  lang: zh
  algorithm: neural
  tokenizer: learned
  teacher: teacher_frozen
  raw_words: 200000
  distilling: {passes: 4, treebank_share: 0.35, finishing_epochs: 1}
  word_list: "jieba:dict.txt"

sources:
  - use: They were trained on this treebank
    credits: [zh_gsdsimp]
  - use: >-
      They were also trained on model-labelled text, which a teacher parsed, and on counts of its
      words. It came from
    credits: [cmrc2018, flores, ntrex, tatoeba, zh_wikipedia, xquad]
    needs_text: true
  - use: The teacher learned from the same annotation, and the word vectors came from its encoder
    credits: [xlm_roberta]
    needs_text: true
  - use: The tokenizer has words from
    credits: [jieba]
