"""A pretrained encoder of the BERT family, as a Thinc shim. Only it needs PyTorch."""

import heapq
import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import safetensors.torch
import srsly
import torch
from thinc.api import Optimizer, Shim
from tokenizers import Tokenizer
from torch import Tensor
from torch.nn import Module
from transformers import AutoConfig, AutoModel, AutoTokenizer
from transformers.utils import cached_file, extract_commit_hash

from ..layers.dense import Floats
from . import modern_bert
from .device import encoder_device
from .spacy_encoder import find_encoder
from .subwords import FIRST_SUBWORDS, LAST_SUBWORDS, Subwords, split_text
from .torch_linear import linear_layers, measuring_inputs, use_fast_layers

_MODERN = "modernbert"
_FAMILIES = ("bert", "roberta", "xlm-roberta", "camembert", _MODERN)
# ModernBERT reads 8,192 subwords, and attention takes memory by the square of the length.
_LONGEST_MODERN = 512
_ROW_SUBWORDS = 96
_SUBWORDS_PER_PASS = 1024
_MAX_PADDING = 0.02
_MAX_CACHED_WORDS = 200_000
_OWN_SHARE = 0.5


class TorchEncoder(Shim):
    """Maps sentences to a vector for each word: the mean of its subwords in the top layer."""

    # An encoder of release 2 splits each word alone, and never predicts in bfloat16.
    _reads_running_text = False
    source: str | None = None
    revision: str | None = None

    def __init__(self, depth: int, frozen_depth: int, learn_scale: float) -> None:
        super().__init__(None)
        self._depth, self._frozen_depth, self._learn_scale = depth, frozen_depth, learn_scale
        self._subwords: dict[str, list[int]] = {}

    @property
    def width(self) -> int:
        return self._model.config.hidden_size

    def download(self, name: str, revision: str | None = None) -> None:
        name, tuned = find_encoder(name)
        # Pinned, so that all the files are of one commit. A folder has none.
        revision = extract_commit_hash(cached_file(name, "config.json", revision=revision), None)
        self.source, self.revision = name, revision
        pinned: dict[str, Any] = {"trust_remote_code": False, "revision": revision}
        config = AutoConfig.from_pretrained(name, **pinned)
        if config.model_type not in _FAMILIES:
            raise ValueError(
                f"The pretrained encoder {name} is a {config.model_type}; use one of {_FAMILIES}."
            )
        tokenizer = AutoTokenizer.from_pretrained(name, **pinned)
        marks = [tokenizer.cls_token_id, tokenizer.sep_token_id, tokenizer.unk_token_id]
        if not hasattr(tokenizer, "backend_tokenizer") or None in marks:
            raise ValueError(
                f"The pretrained encoder {name} needs a fast tokenizer with tokens for the start, "
                f"the end and unknown text, and it has a {type(tokenizer).__name__}. Use a model "
                "with a tokenizer.json, such as FacebookAI/xlm-roberta-base."
            )
        config.num_hidden_layers = min(config.num_hidden_layers, self._depth)
        if getattr(config, "layer_types", None):
            config.layer_types = config.layer_types[: config.num_hidden_layers]
        # Drawing the masks is slow on a CPU, and a few epochs hardly overfit.
        config.hidden_dropout_prob = config.attention_probs_dropout_prob = 0.0
        model = AutoModel.from_pretrained(name, config=config, **pinned, **_without_pooling(config))
        if tuned is not None:
            model.load_state_dict({key: tuned[key] for key in model.state_dict()})
        self._reads_running_text = True
        self._adopt(model, tokenizer.backend_tokenizer.to_str(), marks)

    def _adopt(self, model: Module, tokenizer: str, marks: list[int]) -> None:
        self._model = model.float().eval().to(encoder_device())
        self._marks, self._optimizer = marks, None
        self._tokenizer = Tokenizer.from_str(tokenizer)
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        added = self._tokenizer.get_added_tokens_decoder()
        self._special = {subword for subword, token in added.items() if token.special} - {marks[2]}
        self._subwords = {}
        # RoBERTa numbers its positions from after the padding index.
        self._first_position = getattr(model.embeddings, "padding_idx", -1) + 1
        self._window = model.config.max_position_embeddings - self._first_position - 2
        if is_modern := model.config.model_type == _MODERN:
            self._window = min(self._window, _LONGEST_MODERN)
        layers = model.layers if is_modern else model.encoder.layer
        for part in [model.embeddings, *layers[: min(self._frozen_depth, len(layers) - 1)]]:
            part.requires_grad_(False)
        use_fast_layers(model, may_round=self._reads_running_text)

    def fit(self, sample: Sequence[Sequence[str]], precision: int) -> None:
        """With 8 bits, choose scales that suit these sentences."""
        if precision == 8:
            with measuring_inputs(self._model):
                self._predict(sample)

    def __call__(self, inputs: Sequence[Sequence[str]], is_train: bool) -> tuple[Floats, Callable]:
        """Each word of the `inputs` begins with a space if the text has one before it."""
        if not is_train:
            return self._predict(inputs), lambda d: None
        windows = [window for sentence in inputs for window in self._cut(sentence)]
        vectors = self._encode(windows, _pack([len(window.ids) + 2 for window in windows]))
        return vectors.numpy(force=True), lambda d: vectors.backward(self._tensor(d))

    def _predict(self, inputs: Sequence[Sequence[str]]) -> Floats:
        windows = [window for sentence in inputs for window in self._cut(sentence)]
        parts: dict[int, Tensor] = {}
        with torch.inference_mode():
            for group, places in _plan_passes([len(window.ids) + 2 for window in windows]):
                vectors = self._encode([windows[index] for index in group], places)
                parts.update(zip(group, vectors.split([len(windows[i].words) for i in group])))
        return torch.cat([parts[index] for index in range(len(windows))]).numpy(force=True)

    def _tensor(self, values: object) -> Tensor:
        return torch.as_tensor(values, device=self._model.device)

    def embed_alone(self, words: Sequence[str]) -> Floats:
        """The mean of the input vectors of each word's subwords, with no context."""
        return self._embed_alone(words).numpy(force=True)

    def _embed_alone(self, words: Sequence[str]) -> Tensor:
        table = self._model.get_input_embeddings().weight.detach()
        return torch.stack([table[self._split(word)].mean(dim=0) for word in words])

    def embed_affixes(self, affixes: Sequence[str], at_start: bool) -> dict[str, Floats]:
        """The input vectors of those that are subwords, as spelled at that end of a word."""
        table = self._model.get_input_embeddings().weight.numpy(force=True)
        found = {}
        for affix in affixes:
            own = self._split(f" {affix}") if at_start else []
            subword = own[0] if len(own) == 1 else self._tokenizer.token_to_id(affix)
            if subword is not None and subword != self._marks[2]:
                found[affix] = table[subword]
        return found

    def _cut(self, words: Sequence[str]) -> list[Subwords]:
        """A sentence that does not fit the model's window is read in several of like size."""
        # A user's "</s>" is text like any other. Pickling loses this setting.
        self._tokenizer.encode_special_tokens = True
        if self._reads_running_text:
            subwords = split_text(self._tokenizer, words, self._special, self._marks[2])
        else:
            subwords = Subwords.join(words, [self._split(word) for word in words])
        return list(subwords.cut(self._window))

    def _split(self, word: str) -> list[int]:
        if word not in self._subwords:
            if len(self._subwords) > _MAX_CACHED_WORDS:
                self._subwords = {}
            subwords = self._tokenizer.encode(word, add_special_tokens=False).ids or self._marks[2:]
            del subwords[FIRST_SUBWORDS:-LAST_SUBWORDS]
            self._subwords[word] = subwords
        return self._subwords[word]

    def _encode(self, windows: list[Subwords], places: list[tuple[int, int]]) -> Tensor:
        """Each window has a row and a start in `places`, and attends only to itself."""
        shape = (
            1 + max(row for row, _ in places),
            max(start + len(window.ids) + 2 for (_, start), window in zip(places, windows)),
        )
        subwords, positions, owners = np.zeros((3, *shape), dtype=np.int64)
        firsts = []
        for number, (window, (row, start)) in enumerate(zip(windows, places), 1):
            length = len(window.ids) + 2
            own = (row, slice(start, start + length))
            subwords[own] = [self._marks[0], *window.ids, self._marks[1]]
            positions[own], owners[own] = np.arange(length) + self._first_position, number
            firsts.append(row * shape[1] + start + 1 + np.array(window.starts))
        attends = owners[:, None, :, None] == owners[:, None, None, :]
        states = self._run_layers(*map(self._tensor, (subwords, positions, attends)))
        sizes = np.concatenate([np.subtract(window.ends, window.starts) for window in windows])
        cells = (np.concatenate(firsts) - sizes.cumsum() + sizes).repeat(sizes)
        of_words = states.flatten(0, 1)[self._tensor(cells + np.arange(len(cells)))]
        words = self._tensor(np.arange(len(sizes)).repeat(sizes))
        sums = states.new_zeros(len(sizes), self.width).index_add(0, words, of_words)
        return self._tell_apart(sums / self._tensor(sizes)[:, None], windows)

    def _run_layers(self, subwords: Tensor, positions: Tensor, attends: Tensor) -> Tensor:
        *_, states = self._layer_outputs(subwords, positions, attends)
        return states

    def _layer_outputs(
        self, subwords: Tensor, positions: Tensor, attends: Tensor
    ) -> Iterator[Tensor]:
        model = self._model
        if model.config.model_type == _MODERN:
            yield from modern_bert.run_layers(model, subwords, positions, attends)
            return
        states = model.embeddings(
            input_ids=subwords, position_ids=positions, token_type_ids=torch.zeros_like(subwords)
        )
        mask = torch.where(attends, 0.0, -1e9)
        for layer in model.encoder.layer:
            output = layer(states, mask)
            yield (states := output[0] if isinstance(output, tuple) else output)

    def _tell_apart(self, vectors: Tensor, windows: list[Subwords]) -> Tensor:
        """Words within one subword would have one vector, so each also gets its input vector."""
        rows, words, first = [], [], 0
        for window in windows:
            for word in window.sharing():
                rows.append(first + word)
                words.append(window.words[word])
            first += len(window.words)
        if not rows:
            return vectors
        own = torch.nn.functional.normalize(self._embed_alone(words))
        sizes = vectors[rows].detach().norm(dim=1, keepdim=True)
        return vectors.index_add(0, self._tensor(rows), _OWN_SHARE * sizes * own)

    def finish_update(self, optimizer: Optimizer) -> None:
        """PyTorch's fused AdamW is many times faster than a pass through Thinc's optimizer."""
        weights = [weight for weight in self._model.parameters() if weight.requires_grad]
        if self._optimizer is None:
            self._optimizer = torch.optim.AdamW(weights, betas=(0.9, 0.98), fused=True)
        self._optimizer.param_groups[0]["lr"] = optimizer.learn_rate * self._learn_scale
        self._optimizer.step()
        self._optimizer.zero_grad()
        for module in self._model.modules():
            vars(module).pop("packed", None)

    def to_device(self, device_type: str, device_id: int) -> None:
        """Thinc's choice does not count, since the layers above stay on the CPU. See device.py."""

    def to_bytes(self) -> bytes:
        if self._model is None:
            return srsly.msgpack_dumps({})
        usual_inputs = [layer.usual_inputs for layer in linear_layers(self._model)]
        return srsly.msgpack_dumps({**self._get_state(), "usual_inputs": usual_inputs})

    def from_bytes(self, data: bytes) -> "TorchEncoder":
        if saved := srsly.msgpack_loads(data):
            self._set_state(saved)
            for layer, usual in zip(linear_layers(self._model), saved.get("usual_inputs", ())):
                layer.usual_inputs = usual
        return self

    def _get_state(self) -> dict[str, Any]:
        return {
            "config": self._model.config.to_json_string(use_diff=False),
            "tokenizer": self._tokenizer.to_str(),
            "marks": self._marks,
            "source": self.source,
            "revision": self.revision,
            "reads_running_text": self._reads_running_text,
            "weights": safetensors.torch.save(self._model.state_dict()),
        }

    def _set_state(self, saved: dict[str, Any]) -> None:
        config = AutoConfig.for_model(**json.loads(saved["config"]))
        model = AutoModel.from_config(config, trust_remote_code=False, **_without_pooling(config))
        self._reads_running_text = bool(saved.get("reads_running_text"))
        self.source, self.revision = saved.get("source"), saved.get("revision")
        model.load_state_dict(safetensors.torch.load(saved["weights"]))
        self._adopt(model, saved["tokenizer"], saved["marks"])


def _without_pooling(config: Any) -> dict[str, bool]:
    return {} if config.model_type == _MODERN else {"add_pooling_layer": False}


def _plan_passes(lengths: list[int]) -> Iterator[tuple[list[int], list[tuple[int, int]]]]:
    """The indices and the places of the windows that go through the layers together. Those of like
    length get a row each, which spares attention. The rest share rows, which spares padding."""
    groups: list[list[int]] = [[]]
    total = 0
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        cells, total = lengths[index] * (len(groups[-1]) + 1), total + lengths[index]
        if cells > min(_SUBWORDS_PER_PASS, (1 + _MAX_PADDING) * total):
            groups.append([])
            total = lengths[index]
        groups[-1].append(index)
    rest: list[int] = []
    for group in groups:
        if sum(lengths[index] for index in group) >= _ROW_SUBWORDS:
            yield group, [(row, 0) for row in range(len(group))]
        else:
            rest += group
    if rest:
        yield rest, _pack([lengths[index] for index in rest])


def _pack(lengths: list[int]) -> list[tuple[int, int]]:
    """A row and a start for each length, so that next to nothing is padding: longest first, each
    into the emptiest row."""
    rows = [(0, row) for row in range(max(1, sum(lengths) // max(*lengths, _ROW_SUBWORDS)))]
    places = [(0, 0)] * len(lengths)
    for index in sorted(range(len(lengths)), key=lambda index: -lengths[index]):
        used, row = rows[0]
        places[index] = (row, used)
        heapq.heapreplace(rows, (used + lengths[index], row))
    return places
