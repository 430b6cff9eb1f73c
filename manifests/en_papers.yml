# How the papers' parsers are trained, and whom they credit.

package: en_depalgos_papers
name: depalgos_papers
version: 1.0.0
description: The parsers of the five papers, for English text, with UD labels.
license: CC BY-SA 4.0
license_url: https://creativecommons.org/licenses/by-sa/4.0/
max_bytes: 30000000
lookups: [lexeme_norm]
recipe: spacy_depalgos._release.papers:plan

variables:
  treebank: en_ewt
  lang: en
  teacher: en_neural
  raw_words: 3000000

# For the recipe. The parsers that search more learn more from each word, and so read fewer.
settings:
  parsers:
    en_swap: {algorithm: swap}
    en_stepback: {algorithm: stepback}
    en_astar: {algorithm: astar, distilling: {passes: 1}}
    en_topdown:
      algorithm: topdown
      share: 0.7
      distilling: {passes: 1, overrides: {components.parser.model.table_bits: 22}}
    en_graph:
      algorithm: graph
      share: 0.7
      distilling: {passes: 1, overrides: {components.parser.model.table_bits: 22}}
    en_dlm:
      algorithm: dlm
      share: 0.5
      distilling: {passes: 1, overrides: {components.parser.model.table_bits: 22}}

# `spacy.load` opens the first. Floors are from the raw text of the dev set.
members:
  en_swap:
    description: English UD trees by the greedy swap parser of Nivre (2009).
    parser_bytes: 3500000
    floors: {words: 99.1, sentences: 90.2, upos: 95.3, lemmas: 96.6, las: 83.1}
  en_stepback:
    description: English UD trees by the step-back parser of Wu, Yang and Lin (2007).
    parser_bytes: 4600000
    floors: {las: 84.0}
  en_topdown:
    description: English UD trees by the top-down parser of Hayashi and others (2012).
    parser_bytes: 3800000
    floors: {las: 84.1}
  en_graph:
    description: English UD trees by the second-order graph parser of McDonald and Pereira (2006).
    parser_bytes: 3200000
    floors: {las: 84.0}
  en_dlm:
    description: English UD trees by the dependency language model of Chen, Zhang and Li (2012).
    parser_bytes: 7200000
    floors: {las: 84.3}
  en_astar:
    description: English UD trees by the A* search of Lin (2008).
    parser_bytes: 3200000
    floors: {las: 83.4}

sources:
  - use: They were trained on this treebank
    credits: [en_ewt]
  - use: They were also trained on model-labelled text, which en_neural parsed. It came from
    credits: [en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
  - use: >-
      The tokenizer, splitter and lemmatizer are those of en_neural. It learned from the same
      treebank and sources of text, and from a teacher that was fine-tuned from
    credits: [roberta]
  - use: The lemmatizer has words and irregular forms from the tables of spacy-lookups-data for
    credits: [wordnet]
  - use: The vocabulary has spaCy's table of English norms, from
    credits: [spacy_lookups]

inputs:
  en_ewt-ud-train.conllu:
    source: [en_ewt]
    sha256: 3fb78e2b55482c8ee00caa653af436c88c9e5bc9a73ce26e4ae3ddc79d2b7e7b
  en_ewt-ud-dev.conllu:
    source: [en_ewt]
    sha256: 531a54ff90d6ab12201c5a50c3e78e6ddac4de69abc4bce5d275d3cd29efe2b6
  en_ewt-ud-test.conllu:
    source: [en_ewt]
    sha256: e266e515a0a7547657ed3d90d9ba46487d6bd251f27ad4269d4e8a427c8555cd
  dialogue.txt:
    source: [dialogue]
    sha256: c307a0541b00a6dea39164d21b90da2ef5a94548cdd25b8a18c21bd13be0ebd2
  news.txt:
    source: [ntrex]
    sha256: 0ad35811ce5b89edd84ac1d93f6bf99521632abe6dd922ad3f72272ab5e5e3fa
  oanc.txt:
    source: [oanc]
    sha256: 0361562fd98fc658ceab9f47154583fbc0d7bcfb6fadd1629834194804fa295f
  reviews.txt:
    source: [reviews]
    sha256: 792c8a9d6460edc25b5778bc5004d6697f18ec50cb11fbbc85f497756f3b5ceb
  tatoeba.txt:
    source: [tatoeba]
    sha256: 6137cbec2fe2600136907bd9195de7a153cfdbcbc65bc95f685d4e206787f4d8
  wikipedia.txt:
    source: [en_wikipedia]
    sha256: 68ffce01565841ae7e66c77232ae19c3adea0e51147586cda0b94fc6d1de591a
