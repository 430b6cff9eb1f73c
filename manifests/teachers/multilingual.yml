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
