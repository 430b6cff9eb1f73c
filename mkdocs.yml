site_name: spacy-depalgos
site_description: Fast, trainable dependency parsers for spaCy
strict: true
# The built pages then open from a folder, without a server.
use_directory_urls: false

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  # Pygments colours the code, so the pages fetch nothing from other sites.
  highlightjs: false
  navigation_depth: 2

extra_css: [site.css]

markdown_extensions:
  - codehilite:
      guess_lang: false
      noclasses: true
  - toc:
      permalink: true

nav:
  - Overview: README.md
  - Tutorial: tutorial.md
  - Guides:
      - Coming from other tools: coming-from.md
      - Switching things off: switches.md
      - Running as a service: service.md
      - Parsing a large corpus: scale.md
      - Alternatives and confidence: alternatives.md
      - Any algorithm on any network: stacking.md
      - Watching a parser work: traces.md
      - Training: training.md
      - Adapting to your data: adapting.md
      - Learning from a teacher: distilling.md
      - Pretrained teachers: teachers.md
  - Ready pipelines:
      - Choosing and installing: pipelines.md
      - In place of en_core_web_sm: web.md
      - Other languages: languages.md
      - The papers' parsers: paper-parsers.md
      - Rebuilding and adding one: manifests.md
      - Grammar files: grammars.md
  - Algorithms:
      - Swap: swap.md
      - Step-back: stepback.md
      - Top-down: topdown.md
      - Graph: graph.md
      - Dependency language model: dlm.md
      - A*: astar.md
      - The five papers' findings: papers.md
      - Biaffine: biaffine.md
      - Neural: neural.md
      - Ensemble: ensemble.md
  - Reference:
      - Python API: api.md
      - Commands: commands.md
      - Words and tags: raw-text.md
      - Sentences: sentences.md
      - Lemmas: lemmas.md
      - Well-formed trees: well-formed-trees.md
      - Linear models: linear-models.md
      - Treebank files: treebank-files.md
      - Model format: model-format.md
      - Benchmarks: benchmarks.md
      - Terms: terms.md
  - Contributing:
      - Working on the code: contributing.md
      - Wheels and platforms: platforms.md
