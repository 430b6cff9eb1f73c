title: "spacy-depalgos"
description: >-
  Trains a sentence splitter, a tagger and a dependency parser on a CoNLL-U treebank.
  Run `spacy project run all . --vars.algorithm swap_beam --vars.treebank T --vars.lang L
  --vars.data_dir D` on the files D/T-ud-train.conllu, D/T-ud-dev.conllu and D/T-ud-test.conllu.

vars:
  # The name of a file in configs/. A linear parser's name plus _biaffine adds neural scores.
  algorithm: "swap"
  treebank: "en_ewt"
  lang: "en"
  data_dir: "assets"
  # A folder of plain or gzipped text, for the dependency language model.
  raw_dir: ""
  seed: 0
  package_version: "0.1.0"
  # For `benchmark`. A peer's model is a path, "" to train one, or "none" to leave it out.
  benchmark_algorithms: "swap,swap_beam,stepback,topdown,graph,astar"
  spacy_model: ""
  udpipe_model: ""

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

commands:
  - name: check
    help: "Stop early if the variables name something that is not there"
    script:
      - >-
        python scripts/workflow/check.py '${vars.algorithm}' '${vars.treebank}' '${vars.lang}'
        '${vars.data_dir}' '${vars.raw_dir}'

  - name: convert
    help: "Convert the treebank to spaCy's format"
    script:
      - >-
        python -m spacy_depalgos convert '${vars.data_dir}/${vars.treebank}-ud-train.conllu'
        'corpus/${vars.treebank}/train.spacy' --lang ${vars.lang}
      - >-
        python -m spacy_depalgos convert '${vars.data_dir}/${vars.treebank}-ud-dev.conllu'
        'corpus/${vars.treebank}/dev.spacy' --lang ${vars.lang}
    deps:
      - "${vars.data_dir}/${vars.treebank}-ud-train.conllu"
      - "${vars.data_dir}/${vars.treebank}-ud-dev.conllu"
    outputs:
      - "corpus/${vars.treebank}/train.spacy"
      - "corpus/${vars.treebank}/dev.spacy"

  - name: tagger
    help: "Train the sentence splitter and the tagger"
    script:
      - >-
        python -m spacy train configs/tagger.cfg --output 'training/${vars.treebank}/tagger'
        --paths.train 'corpus/${vars.treebank}/train.spacy'
        --paths.dev 'corpus/${vars.treebank}/dev.spacy'
        --nlp.lang ${vars.lang} --system.seed ${vars.seed}
    deps:
      - "configs/tagger.cfg"
      - "corpus/${vars.treebank}/train.spacy"
      - "corpus/${vars.treebank}/dev.spacy"
    outputs:
      - "training/${vars.treebank}/tagger/model-best"

  - name: jackknife
    help: "Give the training set held-out tags, in ten folds"
    script:
      - >-
        python -m spacy_depalgos jackknife 'corpus/${vars.treebank}/train.spacy'
        'corpus/${vars.treebank}/jackknifed.spacy' --config configs/tagger.cfg
    deps:
      - "configs/tagger.cfg"
      - "corpus/${vars.treebank}/train.spacy"
    outputs:
      - "corpus/${vars.treebank}/jackknifed.spacy"

  - name: train
    help: "Train the parser, and first what it builds on; then calibrate its confidence"
    script:
      - >-
        python scripts/workflow/train.py '${vars.algorithm}' '${vars.treebank}' '${vars.lang}'
        --raw-dir '${vars.raw_dir}' --seed ${vars.seed}
    deps:
      - "corpus/${vars.treebank}/jackknifed.spacy"
      - "corpus/${vars.treebank}/dev.spacy"
      - "training/${vars.treebank}/tagger/model-best"

  - name: evaluate
    help: "Score the pipeline on the test set, from gold words and sentences"
    script:
      - >-
        python -m spacy_depalgos evaluate '${vars.data_dir}/${vars.treebank}-ud-test.conllu'
        'training/${vars.treebank}/${vars.algorithm}/model-best'
        --output 'metrics/${vars.treebank}/${vars.algorithm}.json'
    deps:
      - "${vars.data_dir}/${vars.treebank}-ud-test.conllu"
      - "training/${vars.treebank}/${vars.algorithm}/model-best"

  - name: package
    help: "Build an installable package of the pipeline"
    script:
      - >-
        python -m spacy package 'training/${vars.treebank}/${vars.algorithm}/model-best' packages
        --name '${vars.treebank}_${vars.algorithm}' --version ${vars.package_version} --force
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
        python scripts/workflow/experiments.py '${vars.algorithm}' '${vars.treebank}'
        '${vars.raw_dir}'
    deps:
      - "corpus/${vars.treebank}/jackknifed.spacy"

  - name: benchmark
    help: "Train what is missing, then measure our pipelines beside spaCy's parser and UDPipe"
    script:
      - >-
        python scripts/benchmark/run.py '${vars.benchmark_algorithms}' '${vars.treebank}'
        '${vars.lang}' '${vars.data_dir}' --raw-dir '${vars.raw_dir}'
        --spacy '${vars.spacy_model}' --udpipe '${vars.udpipe_model}'

  - name: bundle
    help: "In a checkout: retrain the bundled English pipeline and copy it into the package"
    script:
      - >-
        python -m spacy project run all . --vars.algorithm swap_beam --vars.treebank en_ewt
        --vars.lang en --vars.data_dir '${vars.data_dir}'
      - "python scripts/workflow/bundle.py training/en_ewt/swap_beam/model-best"
