# The linters of .ci/run, from the environment that has the `lint` extra, so that both agree.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: system
        types_or: [python, pyi]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: system
        types_or: [python, pyi]
      - id: cython-lint
        name: cython-lint
        entry: cython-lint
        language: system
        types: [cython]
      - id: import-linter
        name: import-linter
        entry: lint-imports
        language: system
        files: ^(spacy_depalgos/.*\.py|pyproject\.toml)$
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: mypy
        language: system
        files: ^(spacy_depalgos|scripts)/.*\.pyi?$
        pass_filenames: false
