"""Collecting a job's warnings, to show them in the process that the user watches."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# `warnings.catch_warnings` would not do: a cluster's worker runs several jobs in its threads.
_lock = threading.Lock()
_messages_of_thread: dict[int, list[str]] = {}
_usual_display: Any = None


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    global _usual_display
    with _lock:
        if not _messages_of_thread:
            _usual_display, warnings.showwarning = warnings.showwarning, _collect
        messages = _messages_of_thread[threading.get_ident()] = []
        # This changes no rule, but makes Python forget what it has shown for an earlier job.
        warnings.simplefilter("default", append=True)
    try:
        yield messages
    finally:
        with _lock:
            del _messages_of_thread[threading.get_ident()]
            if not _messages_of_thread:
                warnings.showwarning = _usual_display


def _collect(message: Warning | str, *details: object, **more: object) -> None:
    messages = _messages_of_thread.get(threading.get_ident())
    if messages is None:
        _usual_display(message, *details, **more)
    else:
        messages.append(str(message).encode("utf-8", "backslashreplace").decode())
