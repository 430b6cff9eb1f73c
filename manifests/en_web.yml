# How `en_web` is trained, and whom it credits. docs/manifests.md explains the keys.

name: depalgos_web
version: 1.0.0
description: Sentences, tags, lemmas, dependency trees and entities, with spaCy's English labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 16000000
recipe: spacy_depalgos._release.web:train
batch_size: 256
# The treebank's trees, universal tags and features follow other conventions.
metrics: [words, sentences, xpos]

variables:
  treebank: en_ewt
  lang: en
  teacher: en_core_web_trf
  raw_words: 2200000
  lexicon: wordnet

sources:
  - use: They were trained on model-labelled text, which was labelled by
    credits: [en_core_web_trf]
  - use: The text came from
    credits: [en_ewt, en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
  - use: >-
      The splitter is that of en_neural, and the network started from its encoder. Both learned from
      the annotation of the treebank above. The word vectors were learned with the help of
    credits: [en_core_web_lg, roberta]
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]
