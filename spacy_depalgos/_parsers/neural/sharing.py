"""How a component finds, saves and loads a network that another component holds.

Beside the other's file it saves only the other's name. Anywhere else it saves the whole
network, so that it can be sourced into a pipeline alone. Copies become one again when loaded.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.util import registry
from thinc.api import noop

from ..._core import storage
from ..._core.component import FILE_NAME, Component
from ..._io.outputs import atomic_write
from .component import NeuralSettings
from .parser import NeuralParser


class NetworkSharer(Component):
    def __init__(
        self, nlp: Language, name: str, model: Any, scorer: Callable | None, settings: Any
    ) -> None:
        # spaCy's training loop passes over a component without a model.
        super().__init__(nlp, name, noop(), scorer, settings)
        self._parser: NeuralParser | None = None
        self._architecture: dict[str, Any] = {}
        self._saved: dict[str, Any] = {"name": settings.network, "network": None}

    @property
    def parser(self) -> NeuralParser:
        """The depalgos_neural that this component reads."""
        if (parser := self._parser or self._known_parser()) is None:
            raise ValueError(
                f"The component '{self.name}' reads the network of a depalgos_neural named "
                f"'{self._saved['name']}', and the pipeline has none. Add one, or set `network`."
            )
        return parser

    def _known_parser(self) -> NeuralParser | None:
        # Not when it is loaded, because spaCy may load the network after it.
        if self._parser is None and self._saved["network"] is not None:
            self._parser = self._twin() or self._own_parser()
            self._architecture, self._saved["network"] = self._saved["architecture"], None
        elif self._parser is None:
            pipe = dict(self._nlp.components).get(self._saved["name"])
            if isinstance(pipe, NeuralParser):
                self._architecture = dict(self._nlp.get_pipe_config(self._saved["name"])["model"])
                self._parser = pipe
        return self._parser

    def follow_renaming(self, old: str, new: str) -> str:
        """For when a component of the pipeline has got another name. Return its `network`."""
        if self.settings.network == old:
            self.settings = replace(self.settings, network=new)
            self.cfg["network"] = self._saved["name"] = new
        return self.settings.network

    def _twin(self) -> NeuralParser | None:
        """A network in the pipeline that was loaded from the same bytes."""
        wanted = storage.fingerprint(self._saved["network"])
        pipes = (getattr(pipe, "_parser", pipe) for _, pipe in self._nlp.components)
        return next(
            (p for p in pipes if isinstance(p, NeuralParser) and p._fingerprint == wanted), None
        )

    def _own_parser(self) -> NeuralParser:
        model = registry.resolve({"model": self._saved["architecture"]})["model"]
        settings = NeuralSettings(**self._saved["settings"])
        parser = NeuralParser(self._nlp, self.name, model, None, settings)
        return parser._load(self._saved["network"], "the network that it saved")

    def _require_ready(self) -> None:
        self.parser._require_ready()

    def _pack(self, holder: str | None) -> bytes:
        """Without a `holder`, which is the name of the network's component, it holds a copy."""
        saved: dict[str, Any] = {"component": type(self).__name__}
        if (parser := self._known_parser()) is not None:
            saved["state"] = {
                "name": holder or self._saved["name"],
                "architecture": self._architecture,
                "settings": parser.cfg,
                "network": None if holder else parser._shared_bytes(),
            }
        return storage.pack(saved, compress=False)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return self._pack(None)

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """The network's component may be excluded, so only its file shows that it is saved."""
        parser = self._known_parser()
        holders = (
            name
            for name, pipe in self._nlp.components
            if parser and pipe is parser and self._is_at_home(Path(path))
            if _holds(Path(path).with_name(name), parser._shared_bytes())
        )
        self._write(Path(path), next(holders, None))

    def _replace_copy(self, path: Path, holder: str) -> None:
        """For the network to call when it has been saved after this component."""
        if self._is_at_home(path) and _holds(path, self._pack(None)):
            self._write(path, holder)

    def _is_at_home(self, path: Path) -> bool:
        # spaCy writes a pipeline's config before its components.
        config, own = path.parent / "config.cfg", self._nlp.config.to_str(interpolate=False)
        return config.is_file() and config.read_text("utf-8") == own

    def _write(self, path: Path, holder: str | None) -> None:
        with atomic_write(path / FILE_NAME) as file:
            file.write(self._pack(holder))

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> Any:
        super().from_disk(path)
        is_named = "architecture" in self._saved and self._saved["network"] is None
        if is_named and self._known_parser() is None:
            # Its component was excluded, but its file is still there.
            self._saved["network"] = (
                Path(path).parent / self._saved["name"] / FILE_NAME
            ).read_bytes()
        return self

    def _restore(self, saved: dict[str, Any]) -> None:
        super()._restore({"component": saved["component"]})
        if state := saved.get("state"):
            kinds = {"name": str, "architecture": dict, "settings": dict, "network": bytes | None}
            if not all(isinstance(state[key], kind) for key, kind in kinds.items()):  # type: ignore[arg-type]
                raise ValueError("it does not say which network it reads")
            self._parser, self._saved = None, state


def _holds(folder: Path, saved: bytes) -> bool:
    file = folder / FILE_NAME
    return file.is_file() and file.stat().st_size == len(saved) and file.read_bytes() == saved
