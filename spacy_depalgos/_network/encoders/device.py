"""Where pretrained encoders run. The environment says, so that labelling processes inherit it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

_VARIABLE = "DEPALGOS_GPU_ID"


def encoder_device() -> str:
    """Return the device's name for PyTorch."""
    return f"cuda:{gpu_id}" if (gpu_id := os.environ.get(_VARIABLE)) else "cpu"


@contextmanager
def using_gpu(gpu_id: int) -> Iterator[None]:
    """Put the encoders that are loaded within the block on that GPU. -1 changes nothing."""
    if gpu_id < 0:
        yield
        return
    try:
        import torch
    except ImportError:
        raise ValueError(
            '--gpu-id needs PyTorch. Install the `transformer` extra: pip install ".[transformer]".'
        ) from None
    if gpu_id >= (count := torch.cuda.device_count()):
        raise ValueError(f"--gpu-id is {gpu_id}, and PyTorch finds {count} GPU(s). -1 is the CPU.")
    os.environ[_VARIABLE] = str(gpu_id)
    try:
        yield
    finally:
        del os.environ[_VARIABLE]
