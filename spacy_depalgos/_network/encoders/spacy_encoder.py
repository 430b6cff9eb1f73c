"""The RoBERTa within a spaCy pipeline such as en_core_web_trf, which has learned syntax already."""

import io
import re
from pathlib import Path
from typing import Any

import srsly
import torch
from spacy.util import load_config

from ..._catalog.ready import find_folder

_ARCHITECTURE = "spacy-curated-transformers.RobertaTransformer.v1"
_PIPELINE_NAME = re.compile(r"[a-z]{2}_(core|dep)_[a-z]+_trf")
_FULL_NAMES = {"roberta-base": "FacebookAI/roberta-base"}
# From the names that curated-transformers gives the weights to those of transformers.
_RENAMINGS = {
    r"^curated_encoder\.": "",
    r"^embeddings\.inner\.layer_norm": "embeddings.LayerNorm",
    r"^embeddings\.inner": "embeddings",
    r"^layers": "encoder.layer",
    r"mha\.output": "attention.output.dense",
    r"attn_output_layernorm": "attention.output.LayerNorm",
    r"ffn\.(intermediate|output)": r"\1.dense",
    r"ffn_output_layernorm": "output.LayerNorm",
}
_FUSED, _FUSED_PARTS = "mha.input", ("query", "key", "value")


def find_encoder(name: str) -> tuple[str, dict[str, Any] | None]:
    """The Hugging Face model that `name` is or was tuned from, and in that case its own weights."""
    folder = find_folder(name)
    if folder is None and _PIPELINE_NAME.fullmatch(name) and not Path(name).exists():
        raise ValueError(f"The encoder {name} is not installed: python -m spacy download {name}")
    if folder is None or not (configs := sorted(folder.rglob("config.cfg"))):
        return name, None
    config = load_config(configs[0])
    model = config["components"].get("transformer", {}).get("model", {})
    if model.get("@architectures") != _ARCHITECTURE:
        raise ValueError(
            f"The spaCy pipeline {name} cannot be an encoder, since it has no `transformer` "
            f"component with a {_ARCHITECTURE}, as en_core_web_trf has."
        )
    base = config["initialize"]["components"]["transformer"]["encoder_loader"]["name"]
    return _FULL_NAMES.get(base, base), _read_weights(configs[0].with_name("transformer") / "model")


def _read_weights(file: Path) -> dict[str, Any]:
    shim = next(shim for shims in srsly.msgpack_loads(file.read_bytes())["shims"] for shim in shims)
    state = io.BytesIO(srsly.msgpack_loads(shim)["state"])
    weights = {}
    for name, values in torch.load(state, map_location="cpu", weights_only=True).items():
        for old, new in _RENAMINGS.items():
            name = re.sub(old, new, name)
        if _FUSED not in name:
            weights[name] = values
            continue
        for part, own in zip(_FUSED_PARTS, values.chunk(len(_FUSED_PARTS))):
            weights[name.replace(_FUSED, f"attention.self.{part}")] = own
    return weights
