"""Checks the project's variables and every input before any time is spent on training."""

import warnings
from collections import deque
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from spacy.tokens import Doc
from spacy.util import get_lang_class, load_config
from thinc.api import Config

from ..._catalog.algorithms import check_algorithm
from ..._catalog.loading import load_pipeline
from ..._catalog.ready import find_folder
from ..._io.files import list_files
from ..._io.text_input import read_chunks
from ..._text.lemmatizer.lexicon_files import read_lexicon
from ..._text.letters import read_letters
from ..._text.tokenizer.word_lists import read_word_list
from ..augmentation.variations import Conventions
from ..data.annotated import Annotated, read_file
from ..data.data_files import find_files
from ..data.entities import can_learn_entities
from ..data.label_schemes import require_one_scheme
from ..distilling.selection import read_paragraphs, shares_of_files
from ..grammar.dictionaries import check_dictionary
from ..grammar.grammar import Grammar
from ..loop.capabilities import assigned_by
from ..loop.config_training import require_components
from ..loop.neural_scores import split_algorithm
from ..loop.tokenizer_choice import CHOICES
from ..multilingual.corpora import SharedTeacher
from .project import Project

_TRIAL_PARAGRAPHS, _TRIAL_CHARACTERS, _TRIAL_SENTENCES = 5, 300, 1000


def check(project: Project, one_scheme: bool = True) -> None:
    """With `one_scheme`, labelled text must have the treebank's labels."""
    config = _find_config(project)
    _check_variables(project)
    needs_text = "dlm" in config["paths"] or project.teacher
    if not check_text(project.raw) and needs_text:
        user = "A teacher" if project.teacher else f"'{split_algorithm(project.algorithm)[0]}'"
        raise ValueError(
            f"{user} needs raw text. Set --vars.raw_dir (--raw) to a folder of plain or gzipped "
            "text files in the language to be learned, with a sentence or paragraph to a line: "
            "a million words or more, and not a treebank's own."
        )
    if project.lexicon:
        deque(read_lexicon(project.lexicon), 0)
    if project.word_list:
        read_word_list(project.word_list)
    if project.variations:
        Conventions.read(Path(project.variations))
    if project.grammar:
        _check_grammar(project)
    if project.shared_teacher:
        _check_shared_teacher(project, project.shared_teacher)
    read_letters(project.letters)
    if project.raw:
        shares_of_files(project.raw, project.text_shares)
    if project.encoder_from:
        require_pipeline(project.encoder_from, "encoder_from")
    if project.teacher_algorithm:
        check_algorithm(project.teacher_algorithm)
    if project.related:
        _check_related(project)
    if project.start or project.chooser:
        _check_round(project, config)
    has_entities = _check_treebank(project) if project.has_treebank else False
    if project.labelled:
        has_entities |= _check_labelled(project, one_scheme)
    if project.teacher and not (project.teacher_is_config or project.shared_teacher):
        has_entities |= _check_teacher(project)
    if has_entities and not can_learn_entities(config):
        print(f"'{project.algorithm}' leaves out the entities; the algorithm 'neural' learns them.")


def check_text(raw: Path | None) -> bool:
    """Whether there is raw text. All of it is read, since a later step would fail on any fault."""
    files = list_files(raw) if raw else []
    return bool(deque((1 for file in files for text in read_chunks(file) if text.strip()), 1))


def _find_config(project: Project) -> Config:
    files = (project.folder / "configs").glob("*.cfg")
    configs = {file.stem: load_config(file) for file in files}
    known = sorted(name for name, config in configs.items() if "token.head" in assigned_by(config))
    algorithm = split_algorithm(project.algorithm)[0]
    if algorithm not in known:
        raise ValueError(
            f"There is no configs/{algorithm}.cfg for a parser. Set --vars.algorithm "
            f"(--algorithm) to one of {known}."
        )
    return configs[algorithm]


def _check_variables(project: Project) -> None:
    if project.has_treebank:
        project.require_training_file()
    if not project.has_treebank and (not project.is_student or project.teacher_is_config):
        raise ValueError(
            "Without a treebank, --vars.teacher (--teacher) must name a trained pipeline."
        )
    if project.tokenizer not in CHOICES:
        raise ValueError(f"--vars.tokenizer must be one of {CHOICES}, not '{project.tokenizer}'.")
    if not project.has_treebank and project.teacher and project.tokenizer != Project.tokenizer:
        raise ValueError(
            "Without a treebank the tokenizer is the teacher's; leave out --vars.tokenizer "
            "(--tokenizer)."
        )
    if project.raw_words < 1:
        raise ValueError(f"--vars.raw_words must be at least 1, not {project.raw_words}.")
    if not 0 <= project.careless_percent <= 100:
        raise ValueError(
            f"`careless_percent` must be from 0 to 100, not {project.careless_percent}."
        )
    if project.start_share and not (0 < project.start_share < 1 and project.trains_own_network):
        raise ValueError("`start_share` is for the algorithm 'neural', and must be from 0 to 1.")
    try:
        get_lang_class(project.lang)
    except ImportError:
        raise ValueError(
            f"spaCy has no language '{project.lang}'. --vars.lang (--lang) xx suits any."
        ) from None


def _check_treebank(project: Project) -> bool:
    """Return whether it has entities to learn. One training file with trees will do."""
    has_trees = has_entities = False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The steps that use the files give these.
        for file in project.sources("train"):
            items = project.data.read_file(file)
            has_trees |= any(item.has_heads for item in items)
            has_entities |= any(item.entity_types for item in items)
        if not has_trees:
            advice = " Entities alone can adapt a pipeline, with --base." if has_entities else ""
            raise ValueError(
                f"{project.data.named('train')} has no trees: its HEAD column is empty.{advice}"
            )
        for file in (*project.sources("dev"), *project.sources("test")):
            if not any(item.has_heads for item in project.data.read_file(file)):
                raise ValueError(f"{file} has no heads to score against; mend or remove it.")
    return has_entities


def _check_labelled(project: Project, one_scheme: bool) -> bool:
    """Return whether it has entities. Only the start of each file is read, as there may be much."""
    own = _labels(project.data.read("train")) if project.has_treebank and one_scheme else None
    owner, has_entities = "the treebank", False
    for file in project.labelled:
        items = list(
            islice(read_file(file, project.encoding, project.skip_invalid), _TRIAL_SENTENCES)
        )
        if not any(item.has_heads for item in items):
            raise ValueError(f"The labelled text {file} has no trees: its HEAD column is empty.")
        if own is None:
            own, owner = _labels(items), str(file)
        require_one_scheme(own, owner, _labels(items), f"The labelled text {file}")
        has_entities |= any(item.entity_types for item in items)
    return has_entities


def _labels(items: Iterable[Annotated]) -> list[str]:
    return [word.deprel for item in items for word in item.sentence.words]


def _check_related(project: Project) -> None:
    learner = project.config(split_algorithm(project.teacher or project.algorithm)[0])
    if not (learner.exists() and "encoder" in load_config(learner)["paths"]):
        raise ValueError(
            "Only a pretrained encoder learns from other languages. Give --teacher teacher or "
            "--teacher teacher_frozen, or leave out --related."
        )
    for file in project.related_files:
        if not any(item.has_heads for item in project.data.read_file(file)):
            raise ValueError(f"The related treebank {file} has no trees: its HEAD column is empty.")


def _check_grammar(project: Project) -> None:
    grammar = Grammar.read(Path(project.grammar))
    if grammar.dictionary and project.lexicon:
        raise ValueError(f"{project.grammar} names a `dictionary`, so leave out `lexicon`.")
    if grammar.dictionary:
        check_dictionary(project.dictionary(grammar.dictionary))


def _check_shared_teacher(project: Project, file: Path) -> None:
    teacher = SharedTeacher.read(file)
    if not project.config(teacher.config).exists():
        raise ValueError(f"{file}: there is no configs/{teacher.config}.cfg.")
    if project.treebank not in teacher.treebanks:
        raise ValueError(f"{file} has no corpus that follows the treebank {project.treebank}.")
    for corpus in teacher.corpora:
        find_files([project.locate(corpus.name)])
        if corpus.scheme:
            require_pipeline(corpus.tokenizer, "tokenizer")


def _check_round(project: Project, config: Config) -> None:
    if not (project.has_treebank and project.is_student):
        raise ValueError("The variables `start` and `chooser` need a treebank and a teacher.")
    for variable in ("start", "chooser"):
        if name := getattr(project, variable):
            require_pipeline(name, variable)
    if start := project.start_folder:
        require_components(start, config, config["nlp"]["pipeline"])
    if project.chooser_folder:
        load_pipeline(project.chooser, confidence=True)


def require_pipeline(name: str, variable: str) -> Path:
    folder = find_folder(name)
    if folder is None or not (folder / "config.cfg").is_file():
        raise ValueError(
            f"`{variable}` must be a ready pipeline or a pipeline's folder, which {name} is not."
        )
    return folder


def _check_teacher(project: Project) -> bool:
    """Try it on a little of the text, and return whether it finds entities."""
    texts = islice(read_paragraphs(Path(project.raw_dir)), _TRIAL_PARAGRAPHS)
    docs: list[Doc] = list(
        load_pipeline(project.teacher).pipe(t[:_TRIAL_CHARACTERS] for t in texts)
    )

    def gives(name: str) -> bool:
        return any(doc.has_annotation(name) for doc in docs)

    if not gives("DEP"):
        raise ValueError(f"The teacher {project.teacher} gives no trees. It must have a parser.")
    if not project.has_treebank and project.needs_tags and not (gives("TAG") or gives("POS")):
        raise ValueError(
            f"The teacher {project.teacher} gives no tags, which '{project.algorithm}' needs. The "
            "algorithm 'neural' does without."
        )
    return gives("ENT_IOB")
