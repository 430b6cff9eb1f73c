"""What all our components share: settings, the untrained check, saving and loading."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.vocab import Vocab
from thinc.api import Model, Optimizer

from .._docs.contractions import Expansion, with_expansions
from .._docs.token_table import TokenTable
from .._io import links
from .._io.outputs import atomic_write
from .._io.transient import Transient
from .._spacy.commands import set_owner
from . import rehearsal, storage
from .batching import annotate_in_turn, cut_batches
from .overlap import annotate_overlapped

FILE_NAME = "model"


class _Undo(Transient):
    """What a trained component was before its last `initialize`, and that call's function."""

    state: tuple[object, bytes, bool] | None = None


class Component(TrainablePipe):
    """Subclasses give `_initialize`, `_update`, `_get_state` and `_set_state`.

    One with `n_threads` also gives the stages of `predict` that overlap.py names.
    """

    # Whether it was loaded, so that further training adapts it and must not undo what it knows.
    _adapting = False

    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        self._nlp, self.vocab = nlp, nlp.vocab
        self.name = name
        self.model = model
        if model is not None:
            set_owner(model, self)
        self.scorer = scorer
        self.settings = settings
        self.cfg = asdict(settings)
        self._ready = False
        self._output_strings: set[str] = set()

    def _initialize(self, examples: list[Example], nlp: Language | None) -> None:
        raise NotImplementedError

    def _update(self, examples: list[Example], drop: float) -> float:
        raise NotImplementedError

    @property
    def _fills_tables(self) -> bool:
        """Whether `_fill_table` gives all that CoNLL-U would show of its work on Docs."""
        return False

    def _fill_table(self, table: TokenTable) -> None:
        raise NotImplementedError

    def _get_state(self) -> dict[str, Any]:
        """Everything learned that the Thinc model does not hold, as msgpack data."""
        raise NotImplementedError

    def _set_state(self, state: dict[str, Any]) -> None:
        """The reverse of `_get_state`, once the model is loaded. Any error rejects the file."""
        raise NotImplementedError

    def _model_to_bytes(self) -> bytes | None:
        return self.model.to_bytes()

    def _model_from_bytes(self, data: bytes) -> None:
        self.model.from_bytes(data)

    def _set_output_strings(self, strings: Iterable[str]) -> None:
        """The strings whose keys this component writes to Docs."""
        self._output_strings = set(strings)
        self._share_output_strings([self.vocab])

    def _share_output_strings(self, vocabs: Iterable[Vocab]) -> None:
        for vocab in vocabs:
            for string in self._output_strings:
                vocab.strings.add(string)

    def _adopt(self, docs: Iterable[Doc]) -> None:
        """Let Docs of another Vocab read what is about to be written to them."""
        adopted = {id(self.vocab)}
        for doc in docs:
            if id(doc.vocab) not in adopted:
                adopted.add(id(doc.vocab))
                self._share_output_strings([doc.vocab])

    def _require_ready(self) -> None:
        if not self._ready:
            raise ValueError(self._untrained)

    @property
    def _untrained(self) -> str:
        return (
            f"The component '{self.name}' is untrained. Train it with `spacy train`, or call "
            "nlp.initialize(get_examples) and nlp.update, or load a trained pipeline."
        )

    def add_label(self, label: str) -> int:
        """A component without labels of its own has none to add."""
        return 0

    def _check_label(self, label: object) -> None:
        if not isinstance(label, str) or not label:
            raise ValueError(
                f"A label of '{self.name}' must be text that is not empty, not {label!r}."
            )

    def use_params(self, params: dict) -> Iterator[None]:
        """A bare generator, because that is what `Language.use_params` steps through. Only a
        network takes its weights from an optimizer's averages."""
        yield

    def finish_update(self, sgd: Optimizer) -> None:
        """Only a network leaves its steps to the optimizer."""

    def __call__(self, doc: Doc) -> Doc:
        expansion = Expansion(doc) if doc.user_data else None
        super().__call__(expansion.words if expansion else doc)
        return expansion.contract() if expansion else doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        return with_expansions(partial(self._pipe_words, batch_size=batch_size), stream)

    @property
    def _n_threads(self) -> int:
        return getattr(self.settings, "n_threads", 1)

    def _pipe_words(self, stream: Iterable[Doc], *, batch_size: int) -> Iterator[Doc]:
        batches = cut_batches(stream, batch_size)
        # Overlapping runs the stages of our `predict`, and would pass over a subclass's own.
        if self._n_threads > 1 and type(self).predict.__module__.startswith("spacy_depalgos."):
            return self._pipe_with_threads(batches)
        return annotate_in_turn(self, batches)

    def _pipe_with_threads(self, batches: Iterator[list[Doc]]) -> Iterator[Doc]:
        return annotate_overlapped(self, batches)

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Collect labels and statistics from all the examples, and start from zero weights.

        If that fails, our components that the same call has initialized go back to what they were.
        """
        if self._ready:
            self._undo.state = get_examples, self.to_bytes(), self._adapting
        try:
            validate_get_examples(get_examples, f"{type(self).__name__}.initialize")
            self._ready = self._adapting = False
            self._initialize(list(get_examples()), nlp)
        except BaseException:
            for component in [self, *(pipe for _, pipe in (nlp.components if nlp else ()))]:
                if isinstance(component, Component):
                    component._roll_back(get_examples)
            raise
        self._ready = True

    @cached_property
    def _undo(self) -> _Undo:
        return _Undo()

    def _roll_back(self, get_examples: object) -> None:
        call, saved, adapting = self._undo.state or (None, b"", False)
        self._undo.state = None
        if saved and call is get_examples:
            self.from_bytes(saved)._adapting = adapting

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{type(self).__name__}.update")
        self._require_ready()
        self._undo.state = None
        examples = [example for example in examples if len(example.predicted)]
        if examples:
            losses[self.name] += float(self._update(examples, drop))
            if sgd not in (None, False):
                self.finish_update(sgd)
        return losses

    @property
    def _rehearsal_model(self) -> None:
        """`nlp.resume_training` sets this, as it does for spaCy's own components."""

    @_rehearsal_model.setter
    def _rehearsal_model(self, model: Any) -> None:
        rehearsal.freeze(self._nlp, self, Component)

    def rehearse(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Optimizer | None = None,
        losses: dict[str, float] | None = None,
        **config: Any,
    ) -> dict[str, float]:
        """Learn what the pipeline made of these texts when `nlp.resume_training` was called. The
        examples need no annotation."""
        examples = list(examples)
        validate_examples(examples, f"{type(self).__name__}.rehearse")
        if sgd and not isinstance(sgd, Optimizer):
            # What `nlp.rehearse` passes would apply the steps of one component alone.
            nlp = self._nlp
            sgd = nlp._optimizer = nlp._optimizer or nlp.create_optimizer()
        examples = rehearsal.rehearsal_examples(self._nlp, examples, Component)
        return self.update(examples, drop=drop, sgd=sgd, losses=losses)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._file_bytes()

    def _file_bytes(self) -> bytes:
        saved: dict[str, Any] = {"component": type(self).__name__}
        if self._ready:
            saved["settings"] = self.settings.fixed()
            saved["state"] = self._get_state()
            saved["model"] = None if self.model is None else self._model_to_bytes()
        return storage.pack(saved)

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> Any:
        return self._load(bytes_data, "the given bytes")

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        with atomic_write(Path(path) / FILE_NAME) as file:
            file.write(self._file_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Any:
        file = links.follow(Path(path) / FILE_NAME)
        return self._load(file.read_bytes(), str(file))

    def _load(self, blob: bytes, origin: str) -> Any:
        storage.load(blob, f"'{self.name}' from {origin}", self._restore)
        return self

    def _restore(self, saved: dict[str, Any]) -> None:
        if saved["component"] != type(self).__name__:
            raise ValueError(f"it holds a {saved['component']}, not a {type(self).__name__}")
        for key, value in saved.get("settings", {}).items():
            if getattr(self.settings, key) != value:
                raise ValueError(f"it was trained with `{key}` = {value!r}; set that in the config")
        self._ready = False
        if "state" in saved:
            if self.model is not None:
                self._model_from_bytes(saved["model"])
            self._set_state(saved["state"])
            self._ready = self._adapting = True


def model_layers(nlp: Language) -> list[Model]:
    """Those of all its enabled components."""
    models = (getattr(pipe, "model", None) for _, pipe in nlp.pipeline)
    return [layer for model in models if isinstance(model, Model) for layer in model.walk()]
