# The teacher that the eight languages share, sized for two cores. docs/teachers.md explains the keys.

config: teacher_frozen
overrides:
  components.parser.model.lstm_width: 160
  training.batcher.size: 2500
  training.max_steps: 2240
  training.optimizer.weight_decay: 0.15
  training.optimizer.learn_rate.initial_rate: 0.0035

favoured: [Person=2, Mood=Imp, MONEY, TIME]

corpora:
  - {name: de_gsd_part, words: 12000}
  - {name: de_gsd_sample, words: 20000, follows: de_gsd_part}
  - {name: sv_talbanken, words: 15000}
  - {name: es_gsd_part, words: 34000}
  - {name: es_ancora_part, words: 40000}
  - {name: es_ancora_sample, words: 10000, follows: es_ancora_part}
  - {name: es_coser, words: 9000}
  - {name: fr_sequoia, words: 51000}
  - {name: fr_gsd_part, words: 20000}
  - {name: fr_fqb, words: 10000, follows: fr_sequoia}
  - {name: fr_parisstories, words: 15000}
  - {name: ja_gsd, words: 0}
  - {name: ko_gsd, words: 56000}
  - {name: ko_kaist, words: 20000}
  - {name: pt_bosque, words: 6000}
  - {name: pt_porttinari_part, words: 20000}
  - {name: ru_pool, words: 80000}
  - {name: zh_gsdsimp, words: 0}
  - {name: en_ewt, words: 40000}
  - {name: en_labelled, words: 90000, follows: en_ewt, has_trees: false, variations: manifests/variations/en.yml}

  - name: de_entities
    words: 70000
    follows: de_gsd_part
    tokenizer: de
    scheme: &names
      types: {PER: [PERSON], ORG: [ORG], LOC: [GPE, LOC, FAC]}
      unmarked: [
        CARDINAL, DATE, EVENT, LANGUAGE, LAW, MONEY, NORP, ORDINAL, PERCENT, PRODUCT, QUANTITY, TIME, WORK_OF_ART,
      ]
  - {name: es_entities, words: 25000, follows: es_gsd_part, tokenizer: es, scheme: *names}
  - {name: pt_entities, words: 100000, follows: pt_bosque, tokenizer: pt, scheme: *names}
  - {name: ru_entities, words: 60000, follows: ru_pool, tokenizer: ru, scheme: *names}
  - {name: zh_entities, words: 99000, follows: zh_gsdsimp, tokenizer: zh, scheme: *names}
  - name: fr_entities
    words: 70000
    follows: fr_sequoia
    tokenizer: fr
    # It marks only the dates and times that are absolute.
    scheme: &names_and_dates
      types: {PER: [PERSON], ORG: [ORG], LOC: [GPE, LOC, FAC], DATE: [DATE], TIME: [TIME]}
      unmarked: [
        CARDINAL, DATE, EVENT, LANGUAGE, LAW, MONEY, NORP, ORDINAL, PERCENT, PRODUCT, QUANTITY, TIME, WORK_OF_ART,
      ]
  - {name: ko_entities, words: 55000, follows: ko_gsd, tokenizer: ko, scheme: *names_and_dates}
  - name: ja_entities
    words: 110000
    follows: ja_gsd
    tokenizer: ja
    scheme:
      types:
        PERSON: [PERSON]
        ORG: [ORG]
        GPE: [GPE]
        LOC: [LOC]
        FAC: [FAC]
        DATE: [DATE]
        TIME: [TIME]
        MONEY: [MONEY]
        PERCENT: [PERCENT]
        ORDINAL: [ORDINAL]
        EVENT: [EVENT]
        PRODUCT: [PRODUCT]
        WORK_OF_ART: [WORK_OF_ART]
        LANGUAGE: [LANGUAGE]
        LAW: [LAW]
        NORP: [NORP]
      unmarked: [CARDINAL, QUANTITY]

sources:
  - use: >-
      A further teacher, which eight languages share, labelled some of that text with tags, trees and
      entities. Only that teacher learned from those of these treebanks that are not named above
    credits: [
      de_gsd, en_ewt, es_ancora, es_coser, es_gsd, fr_fqb, fr_gsd, fr_parisstories, fr_sequoia, ja_gsd, ko_gsd, ko_kaist,
      pt_bosque, pt_porttinari, ru_gsd, ru_poetry, ru_taiga, sv_talbanken, zh_gsdsimp,
    ]
    needs_text: true
  - use: It learned entities from
    credits: [es_ancora, factrueval, germeval, ja_entities, klue, uner, winer]
    needs_text: true
  - use: It also learned them from English text that the first of these had labelled, and that came from the others
    credits: [en_core_web_trf, en_ewt, en_wikipedia, oanc, dialogue, reviews, tatoeba, ntrex]
    needs_text: true

inputs:
  de_gsd_part-ud-train.conllu:
    source: [de_gsd]
    sha256: 7f27f6f1e7a08486c5c39f2a3f9937d319b0481dff0b2e47408b7d851cdd9f0f
  de_gsd_sample-ud-train.conllu:
    source: [de_gsd]
    sha256: 720930dfbdf62b160ab384dcb0faa79abd1718e4353d9739fb1833374983fa03
    cut: a sample of the official training file
  sv_talbanken-ud-train.conllu:
    source: [sv_talbanken]
    sha256: 0848beef3c2299f74275b6474061e645f75ac24d4ef2c7813ec2dcf4da1fc5df
  es_gsd_part-ud-train.conllu:
    source: [es_gsd]
    sha256: 2a8415a9934a3e19f9ac8bff03617532fe31929bd8c0ba946e8f6a4ec1e0b8ba
  es_ancora_part-ud-train.conllu:
    source: [es_ancora]
    sha256: 6f5bae4464cb0a60365b38b67d00189487d32e855b0ce2b5bb791ba55dec71dc
    cut: the official dev and test files
  es_ancora_sample-ud-train.conllu:
    source: [es_ancora]
    sha256: 663980e0b130adfe476448c98d08a69a6826f82661b866be0501172f0e3b9c8d
    cut: a sample of the official training file
  es_coser-ud-train.conllu:
    source: [es_coser]
    sha256: 9bbbd54bb70ac448d6178b5446c70bef7d9285f93735a02791663872fc489fec
  fr_sequoia-ud-train.conllu:
    source: [fr_sequoia]
    sha256: 4e3101d6a7ce859eff0394fc32f5fd797130b6fa13cfeed9e63da32168d97bb9
  fr_gsd_part-ud-train.conllu:
    source: [fr_gsd]
    sha256: 42e68e2120a7f2ed2f48802ee4e112672964c04f05b3dda6c5fe520aaba28fa1
    cut: the official dev and test files
  fr_fqb-ud-train.conllu:
    source: [fr_fqb]
    sha256: 50d39d02464252c3fddaaa4e4376b1c656927ebfa104abde6e601ba7df3dc388
  fr_parisstories-ud-train.conllu:
    source: [fr_parisstories]
    sha256: 50b04ba1a074c8b91b42ca8d4995bb4ab15ad47de3a719f8db422971abf06c1a
  ja_gsd-ud-train.conllu:
    source: [ja_gsd]
    sha256: 893b7afe1ee0e914a4925475357ad19a3f1aa991a83c84e08a6c7e4432215caa
  ko_gsd-ud-train.conllu:
    source: [ko_gsd]
    sha256: 2a7a710e884afc99cad735ffa58e16f9ad719d5daf5a8a5bb2195b7eaed676ff
  ko_kaist-ud-train.conllu:
    source: [ko_kaist]
    sha256: e3751dc4fb8589c0dd3bd09d6e9b5cfaaad7656546e9856981271fb0ed14474d
  pt_bosque-ud-train.conllu:
    source: [pt_bosque]
    sha256: 1c1f2481d81532ef1780d4c5d54546110e18c8e14167fb9f020c8e2a7edade08
  pt_porttinari_part-ud-train.conllu:
    source: [pt_porttinari]
    sha256: 6037ccebd0ea27a6592f12191665df3399718b023e6c86c62048d3a8bac240a7
    cut: the official dev and test files
  ru_pool-ud-train.conllu:
    source: [ru_taiga, ru_gsd, ru_poetry]
    sha256: 46009f0d824db2fb38ccdb7b8e4cfad7f8b2a17d929e6031123579b974f00d54
  zh_gsdsimp-ud-train.conllu:
    source: [zh_gsdsimp]
    sha256: 742016df73b339a02e7b0ed1918f8db57a219a336781b2205e3028b21096e341
  en_ewt-ud-train.conllu:
    source: [en_ewt]
    sha256: 3fb78e2b55482c8ee00caa653af436c88c9e5bc9a73ce26e4ae3ddc79d2b7e7b
  de_entities/train.jsonl:
    source: [germeval]
    sha256: 2464ba8dbf225175dcae8d60a9e7b9241f1252fcaf899f379247ef864ce0c6bb
    cut: most of the official test set
  es_entities/train.jsonl:
    source: [es_ancora]
    sha256: 2c7c1e7f60f1ee36ddf8329c41c8ac277e9e19dc5d3cb340035154732df70a2b
    cut: derived by rule from the treebank's tags
  fr_entities/train.jsonl:
    source: [winer]
    sha256: 04ff42b5383c6f585a9c542f5457fb05c87644898eabe51abbf81d064468c418
    cut: a split of our own
  ja_entities/train.jsonl:
    source: [ja_entities]
    sha256: 6adedeffb41496c7f5b59df46d2699afff5379f3558a337d65a0ef2d3d5ba30c
  ko_entities/train.jsonl:
    source: [klue]
    sha256: 9b1096c1ca21771d7d8845f136f0e7325b56dc4b8acee48a1ec7a76da9e662c0
    cut: most of the official dev set
  pt_entities/train.jsonl:
    source: [uner]
    sha256: 568f0dc9346861e4c47515726f0f304d32a8d9392e4cbfb996f5fd5fb360cf0a
  ru_entities/train.jsonl:
    source: [factrueval]
    sha256: 3133ebf84dddd63ec1a1ceff4b2e0d5b7c71abdc1ab67fe63161aff6328b5b61
    cut: the names alone, in a split of our own
  zh_entities/train.jsonl:
    source: [uner]
    sha256: f765a5a3e8edfa0545d09bd3dc41409231de2883a986bc9375a6a09309380e1c
