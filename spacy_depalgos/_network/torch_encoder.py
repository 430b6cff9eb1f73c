"""A pretrained encoder of the BERT family, as a Thinc shim. Only this module imports PyTorch."""

import heapq
import json
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import safetensors.torch
import srsly
import torch
from thinc.api import Shim
from tokenizers import Tokenizer
from transformers import AutoConfig, AutoModel, AutoTokenizer

from .dense import Floats
from .products import Packed

_FAMILIES = ("bert", "roberta", "xlm-roberta", "camembert")
# Of a word with many pieces, such as a URL, only the two ends say anything about its syntax.
_FIRST_PIECES, _LAST_PIECES = 4, 2
_ROW_PIECES = 96
_PIECES_PER_PASS = 1024
_MAX_CACHED_WORDS = 200_000
# PyTorch's BLAS is tuned for AVX-512; without it, it ran at 70% of the rate of NumPy's.
_NUMPY_IS_FASTER = torch.backends.cpu.get_cpu_capability() != "AVX512"
# Where the CPU multiplies bfloat16 itself, that ran at four times the rate of float32.
_HAS_BFLOAT16 = getattr(torch.cpu, "_is_avx512_bf16_supported", bool)()

Window = list[list[int]]  # the pieces of each of some consecutive words


class _NumpyProduct(torch.autograd.Function):
    """An affine layer through NumPy's BLAS."""

    @staticmethod
    def forward(context: Any, inputs: Any, weight: Any, bias: Any) -> Any:
        context.save_for_backward(inputs, weight)
        outputs = _matrix(inputs) @ _matrix(weight).T
        outputs += bias.detach().numpy()
        return torch.from_numpy(outputs).view(*inputs.shape[:-1], -1)

    @staticmethod
    def backward(context: Any, *gradients: Any) -> Any:
        (inputs, weight), d_outputs = context.saved_tensors, _matrix(gradients[0])
        return (
            torch.from_numpy(d_outputs @ _matrix(weight)).view(inputs.shape),
            torch.from_numpy(d_outputs.T @ _matrix(inputs)),
            torch.from_numpy(d_outputs.sum(axis=0)),
        )


def _matrix(tensor: Any) -> Floats:
    return tensor.detach().flatten(0, -2).numpy()


class _FastLinear(torch.nn.Linear):
    """Trains with this CPU's fastest product, and predicts with our 16-bit kernels."""

    packed: Packed | None = None

    def forward(self, input: Any) -> Any:
        if torch.is_grad_enabled():
            if _HAS_BFLOAT16:
                with torch.autocast("cpu", torch.bfloat16):
                    return super().forward(input).float()
            if _NUMPY_IS_FASTER:
                return _NumpyProduct.apply(input, self.weight, self.bias)
            return super().forward(input)
        if self.packed is None:
            self.packed = Packed(_matrix(self.weight).T, self.bias.detach().numpy())
        outputs = self.packed(np.ascontiguousarray(_matrix(input)))
        return torch.from_numpy(outputs).reshape(*input.shape[:-1], -1)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "packed": None}


class TorchEncoder(Shim):
    """Maps sentences to a vector for each word: the mean of its pieces in the top layer."""

    def __init__(self, depth: int, frozen_depth: int, learn_scale: float) -> None:
        super().__init__(None)
        self._depth, self._frozen_depth, self._learn_scale = depth, frozen_depth, learn_scale
        self._pieces: dict[str, list[int]] = {}

    @property
    def width(self) -> int:
        return self._model.config.hidden_size

    def download(self, name: str) -> None:
        config = AutoConfig.from_pretrained(name)
        if config.model_type not in _FAMILIES:
            raise ValueError(
                f"The pretrained encoder {name} is a {config.model_type}; use one of {_FAMILIES}."
            )
        config.num_hidden_layers = min(config.num_hidden_layers, self._depth)
        # Drawing the masks is slow on a CPU, and a few epochs hardly overfit.
        config.hidden_dropout_prob = config.attention_probs_dropout_prob = 0.0
        tokenizer = AutoTokenizer.from_pretrained(name)
        self._adopt(
            AutoModel.from_pretrained(name, config=config, add_pooling_layer=False),
            tokenizer.backend_tokenizer.to_str(),
            [tokenizer.cls_token_id, tokenizer.sep_token_id, tokenizer.unk_token_id],
        )

    def _adopt(self, model: Any, tokenizer: str, marks: list[int]) -> None:
        self._model, self._marks, self._optimizer = model.float().eval(), marks, None
        self._tokenizer = Tokenizer.from_str(tokenizer)
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        # A user's "</s>" is text like any other.
        self._tokenizer.encode_special_tokens = True
        self._pieces = {}
        # RoBERTa numbers its positions from after the padding index.
        self._first_position = getattr(model.embeddings, "padding_idx", -1) + 1
        self._window = model.config.max_position_embeddings - self._first_position - 2
        frozen = min(self._frozen_depth, len(model.encoder.layer) - 1)
        for part in [model.embeddings, *model.encoder.layer[:frozen]]:
            part.requires_grad_(False)
        for module in model.modules():
            if type(module) is torch.nn.Linear:
                module.__class__ = _FastLinear

    def __call__(self, inputs: Sequence[Sequence[str]], is_train: bool) -> tuple[Floats, Callable]:
        """Each word of the `inputs` begins with a space if the text has one before it."""
        windows = [window for sentence in inputs for window in self._cut(sentence)]
        if is_train:
            vectors = self._encode(windows)
            return vectors.detach().numpy(), lambda d: vectors.backward(torch.from_numpy(d))
        passes = np.cumsum([sum(map(len, window)) for window in windows]) // _PIECES_PER_PASS
        groups = np.split(np.arange(len(windows)), np.flatnonzero(np.diff(passes)) + 1)
        with torch.inference_mode():
            parts = [self._encode([windows[index] for index in group]) for group in groups]
        return torch.cat(parts).numpy(), lambda d: None

    def embed_alone(self, words: Sequence[str]) -> Floats:
        """The mean of the input vectors of each word's pieces, with no context."""
        table = self._model.embeddings.word_embeddings.weight.detach().numpy()
        return np.stack([table[self._split(word)].mean(axis=0) for word in words])

    def _cut(self, sentence: Sequence[str]) -> list[Window]:
        """A sentence that does not fit the model's window is read in several of like size."""
        words = [self._pieces.get(word) or self._split(word) for word in sentence]
        ends = np.cumsum([len(pieces) for pieces in words])
        count = -(-ends[-1] // (self._window - _FIRST_PIECES - _LAST_PIECES))
        cuts = np.searchsorted(ends, np.linspace(0, ends[-1], count + 1), side="right")
        return [words[start:end] for start, end in zip(cuts, cuts[1:])]

    def _split(self, word: str) -> list[int]:
        if len(self._pieces) > _MAX_CACHED_WORDS:
            self._pieces = {}
        pieces = self._tokenizer.encode(word, add_special_tokens=False).ids or self._marks[2:]
        del pieces[_FIRST_PIECES:-_LAST_PIECES]
        self._pieces[word] = pieces
        return pieces

    def _encode(self, windows: list[Window]) -> Any:
        """Windows share rows, each attending only to itself, so that next to nothing is padding."""
        lengths = [sum(map(len, window)) + 2 for window in windows]
        places = _pack(lengths)
        shape = (
            1 + max(row for row, _ in places),
            max(start + length for (_, start), length in zip(places, lengths)),
        )
        pieces, positions, owners = np.zeros((3, *shape), dtype=np.int64)
        cells = []
        for number, (window, length, (row, start)) in enumerate(zip(windows, lengths, places), 1):
            own = (row, slice(start, start + length))
            pieces[own] = [self._marks[0], *(p for word in window for p in word), self._marks[1]]
            positions[own], owners[own] = np.arange(length) + self._first_position, number
            cells.append(row * shape[1] + start + np.arange(1, length - 1))
        mask = np.where(owners[:, None, :, None] == owners[:, None, None, :], 0, -1e9)
        states = self._model.embeddings(
            input_ids=torch.from_numpy(pieces),
            position_ids=torch.from_numpy(positions),
            token_type_ids=torch.zeros(shape, dtype=torch.int64),
        )
        states = self._model.encoder(states, attention_mask=torch.from_numpy(mask).float())[0]
        sizes = torch.tensor([len(word) for window in windows for word in window])
        of_words = states.flatten(0, 1)[torch.from_numpy(np.concatenate(cells))]
        sums = torch.zeros(len(sizes), self.width).index_add(
            0, torch.repeat_interleave(sizes), of_words
        )
        return sums / sizes[:, None]

    def finish_update(self, optimizer: Any) -> None:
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
        """The encoder stays on the CPU, like the layers above it."""

    def to_bytes(self) -> bytes:
        """Everything is saved, so that loading needs no download."""
        if self._model is None:
            return srsly.msgpack_dumps({})
        saved = {
            "config": self._model.config.to_json_string(use_diff=False),
            "tokenizer": self._tokenizer.to_str(),
            "marks": self._marks,
            "weights": safetensors.torch.save(self._model.state_dict()),
        }
        return srsly.msgpack_dumps(saved)

    def from_bytes(self, data: bytes) -> "TorchEncoder":
        if saved := srsly.msgpack_loads(data):
            config = AutoConfig.for_model(**json.loads(saved["config"]))
            model = AutoModel.from_config(config, add_pooling_layer=False)
            model.load_state_dict(safetensors.torch.load(saved["weights"]))
            self._adopt(model, saved["tokenizer"], saved["marks"])
        return self


def _pack(lengths: list[int]) -> list[tuple[int, int]]:
    """A row and a start for each length: longest first, each into the emptiest row."""
    rows = [(0, row) for row in range(max(1, sum(lengths) // max(*lengths, _ROW_PIECES)))]
    places = [(0, 0)] * len(lengths)
    for index in sorted(range(len(lengths)), key=lambda index: -lengths[index]):
        used, row = rows[0]
        places[index] = (row, used)
        heapq.heapreplace(rows, (used + lengths[index], row))
    return places
