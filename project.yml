title: "spacy-depalgos"
description: >-
  Trains a whole pipeline, from tokenizer to dependency parser, on a CoNLL-U treebank.
  Run `spacy project run all . --vars.algorithm swap_beam --vars.treebank T --vars.lang L
  --vars.data_dir D` on the files D/T-ud-train.conllu, D/T-ud-dev.conllu and D/T-ud-test.conllu.

vars:
  # The name of a file in configs/. A linear parser's name plus _biaffine or _neural
  # adds the scores of that network.
  algorithm: "swap"
  # "none" to learn from `teacher` alone, with its language, tokenizer and labels.
  treebank: "en_ewt"
  lang: "en"
  data_dir: "assets"
  # "auto" keeps spaCy's rules unless the learned tokenizer is better on dev; or "learned", "spacy".
  tokenizer: "auto"
  # Plain or gzipped text, a paragraph to a line: for the splitter, a teacher and the DLM.
  raw_dir: ""
  # A pipeline, or a config such as "teacher" to train first, whose trees for raw_words words of
  # raw_dir are learned from too. `encoder` replaces the pretrained model of configs/teacher.cfg.
  teacher: ""
  raw_words: 2000000
  encoder: ""
  # The GPU on which a teacher's encoder learns and labels; -1 for the CPU.
  gpu_id: -1
  # The address of a Dask scheduler, to parse raw_dir on a cluster.
  scheduler: ""
  # Forms and lemmas for the lemmatizer: a file, a folder, "wordnet" or "lookups:LANG".
  lexicon: ""
  # Words for the learned tokenizer of a script without spaces: a file, or "PACKAGE:FILE".
  word_list: ""
  seed: 0
  package_version: "0.1.0"
  # For `benchmark`. A peer's model is a path, "" to train one, or "none" to leave it out.
  benchmark_algorithms: "swap,swap_beam,stepback,topdown,graph,astar"
  spacy_model: ""
  udpipe_model: ""
  # For `bundle`, `rescore` and `stack`: the name of a file in manifests/.
  bundled: "en"
  # For `bundle`: a file or folder that the first round's teacher has labelled already.
  labelled: ""

directories: ["assets", "corpus", "training", "metrics", "packages"]

assets:
  - dest: "assets/en_ewt-ud-train.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16/en_ewt-ud-train.conllu"
    checksum: "fa9865539033efcf99ea90f8b93d6646"
    description: "UD English EWT r2.16 (Silveira et al. 2014; CC BY-SA 4.0), training set"
  - dest: "assets/en_ewt-ud-dev.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16/en_ewt-ud-dev.conllu"
    checksum: "cb1da95ff28a449cb9bc286c922e15e1"
    description: "Its development set"
  - dest: "assets/en_ewt-ud-test.conllu"
    url: "https://raw.githubusercontent.com/UniversalDependencies/UD_English-EWT/r2.16/en_ewt-ud-test.conllu"
    checksum: "01630da0129f8600ef761dbcfd18b9e2"
    description: "Its test set"

workflows:
  all: [check, convert, tagger, jackknife, train, evaluate]
  experiments: [check, convert, tagger, jackknife, reproduce]

# Each variable is a whole argument in double quotes, which is the one form that splits alike on
# Windows and elsewhere.
commands:
  - name: check
    help: "Stop early if the variables name something that is not there"
    script:
      - >-
        python -m spacy_depalgos workflow check --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --lang "${vars.lang}" --tokenizer "${vars.tokenizer}"
        --seed ${vars.seed} --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}"
        --raw-words ${vars.raw_words} --encoder "${vars.encoder}" --scheduler "${vars.scheduler}"
        --lexicon "${vars.lexicon}" --data-dir "${vars.data_dir}"
        --word-list "${vars.word_list}" --gpu-id ${vars.gpu_id}

  - name: convert
    help: "Convert the treebank to spaCy's format; without one, let the teacher label text"
    script:
      - >-
        python -m spacy_depalgos workflow convert --treebank "${vars.treebank}"
        --lang "${vars.lang}" --data-dir "${vars.data_dir}" --seed ${vars.seed}
        --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}" --raw-words ${vars.raw_words}
        --scheduler "${vars.scheduler}" --gpu-id ${vars.gpu_id}

  - name: tagger
    help: "Train the tokenizer, the lemmatizer, the sentence splitter and the tagger"
    script:
      - >-
        python -m spacy_depalgos workflow tagger --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --lang "${vars.lang}" --tokenizer "${vars.tokenizer}"
        --seed ${vars.seed} --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}"
        --raw-words ${vars.raw_words} --encoder "${vars.encoder}" --scheduler "${vars.scheduler}"
        --lexicon "${vars.lexicon}"
        --word-list "${vars.word_list}" --gpu-id ${vars.gpu_id}
    deps:
      - "corpus/${vars.treebank}/train.spacy"
      - "corpus/${vars.treebank}/dev.spacy"

  - name: jackknife
    help: "Give the training set held-out tags, in ten folds"
    script:
      - >-
        python -m spacy_depalgos workflow jackknife --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --lang "${vars.lang}" --tokenizer "${vars.tokenizer}"
        --seed ${vars.seed} --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}"
        --raw-words ${vars.raw_words} --encoder "${vars.encoder}" --scheduler "${vars.scheduler}"
        --lexicon "${vars.lexicon}"
        --word-list "${vars.word_list}" --gpu-id ${vars.gpu_id}
    deps:
      - "corpus/${vars.treebank}/train.spacy"

  - name: train
    help: "Train the parser, and first what it builds on; then calibrate its confidence"
    script:
      - >-
        python -m spacy_depalgos workflow train --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --lang "${vars.lang}" --tokenizer "${vars.tokenizer}"
        --seed ${vars.seed} --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}"
        --raw-words ${vars.raw_words} --encoder "${vars.encoder}" --scheduler "${vars.scheduler}"
        --lexicon "${vars.lexicon}"
        --word-list "${vars.word_list}" --gpu-id ${vars.gpu_id}
    deps:
      - "corpus/${vars.treebank}/train.spacy"
      - "corpus/${vars.treebank}/dev.spacy"

  - name: evaluate
    help: "Score the pipeline on the test set, from gold words and raw text, or against its only teacher"
    script:
      - >-
        python -m spacy_depalgos workflow evaluate --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --data-dir "${vars.data_dir}" --teacher "${vars.teacher}"
    deps:
      - "training/${vars.treebank}/${vars.algorithm}/model-best"

  - name: package
    help: "Build an installable package of the pipeline"
    script:
      - >-
        python -m spacy_depalgos workflow package --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --package-version "${vars.package_version}"
    deps:
      - "training/${vars.treebank}/${vars.algorithm}/model-best"

  - name: demo
    help: "Run `all` on a small treebank that comes with the project; needs no network"
    script:
      - >-
        python -m spacy project run all . --vars.treebank demo --vars.lang en
        --vars.data_dir assets --vars.algorithm ${vars.algorithm}

  - name: reproduce
    help: "Run the experiments of the algorithm's paper on the dev set"
    script:
      - >-
        python -m spacy_depalgos workflow reproduce --algorithm "${vars.algorithm}"
        --treebank "${vars.treebank}" --raw-dir "${vars.raw_dir}"
    deps:
      - "corpus/${vars.treebank}/jackknifed.spacy"

  - name: benchmark
    help: "Train what is missing, then measure our pipelines beside spaCy's parser and UDPipe"
    script:
      - >-
        python -m spacy_depalgos workflow benchmark --treebank "${vars.treebank}"
        --lang "${vars.lang}" --tokenizer "${vars.tokenizer}" --seed ${vars.seed}
        --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}" --raw-words ${vars.raw_words}
        --encoder "${vars.encoder}" --scheduler "${vars.scheduler}" --data-dir "${vars.data_dir}"
        --benchmark-algorithms "${vars.benchmark_algorithms}" --spacy-model "${vars.spacy_model}"
        --udpipe-model "${vars.udpipe_model}" --lexicon "${vars.lexicon}"
        --word-list "${vars.word_list}" --gpu-id ${vars.gpu_id}

  - name: bundle
    help: "In a checkout: retrain a ready pipeline by its manifest, and bundle or package it"
    script:
      - >-
        python -m spacy_depalgos workflow bundle --data-dir "${vars.data_dir}"
        --raw-dir "${vars.raw_dir}" --teacher "${vars.teacher}" --bundled "${vars.bundled}"
        --labelled "${vars.labelled}" --gpu-id ${vars.gpu_id}

  - name: rescore
    help: "In a checkout: score a ready pipeline, and rewrite its meta.json, LICENSE and package files"
    script:
      - >-
        python -m spacy_depalgos workflow rescore --data-dir "${vars.data_dir}"
        --bundled "${vars.bundled}"

  - name: stack
    help: "In a checkout: train the weights that the algorithms add to a ready pipeline's network"
    script:
      - >-
        python -m spacy_depalgos workflow stack --data-dir "${vars.data_dir}"
        --raw-dir "${vars.raw_dir}" --bundled "${vars.bundled}"
