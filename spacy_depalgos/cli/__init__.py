"""The command line: `python -m spacy_depalgos COMMAND`."""

import errno
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperCommand

from .._core.memory import long_lived
from .._io.outputs import first_failure

# Each command and its "module:function" in this package. The docstring is its help.
COMMANDS = {
    "parse": "parse:parse",
    "pipelines": "pipelines:pipelines",
    "train": "train:train",
    "convert": "convert:convert",
    "evaluate": "evaluate:evaluate",
    "compare": "compare:compare",
    "trace": "trace:trace",
    "jackknife": "jackknife:jackknife",
    "calibrate": "calibrate:calibrate",
    "dlm": "dlm:dlm",
    "project": "project:project",
    "workflow": "workflow:workflow",
    "experiment": "experiment:experiment",
}


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command and exit. Bad input ends in one line on standard error and status 1."""
    starting = long_lived() if arguments is None else nullcontext()
    # Given none, Typer reads sys.argv itself and on Windows expands wildcards, as a shell would.
    given = None if arguments is None else list(arguments)
    signal_handler = signal.signal(signal.SIGTERM, _exit_cleanly)
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors == "strict":
        sys.stdout.reconfigure(errors="backslashreplace")  # for file names in other encodings
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            with starting:
                application = _application(sys.argv[1:] if given is None else given)
            application(given, prog_name="python -m spacy_depalgos")
    except BrokenPipeError:
        _drop_output()  # The reader (`head`, say) has had enough.
        sys.exit(1)
    except (ValueError, OSError) as error:
        _report("error", _describe(error) if isinstance(error, OSError) else error)
        try:
            sys.stdout.flush()
        except OSError:
            _drop_output()
        sys.exit(1)
    finally:
        signal.signal(signal.SIGTERM, signal_handler)


class _Command(TyperCommand):
    """An option for FILES takes all up to the next option, which is what a wildcard expands to."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        greedy = {name for each in self.params if each.metavar == "FILES" for name in each.opts}
        option, repeated = "", list[str]()
        for argument in args:
            if argument.startswith("-") and argument != "-":
                option = argument
            elif option in greedy and repeated[-1] != option:
                repeated.append(option)
            repeated.append(argument)
        return super().parse_args(ctx, repeated)


def _application(arguments: list[str]) -> typer.Typer:
    application = typer.Typer(
        add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False
    )
    application.callback(help="Trainable dependency parsers for spaCy.")(lambda: None)
    # Only the command that is asked for is imported.
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        module, function = COMMANDS[name].split(":")
        command = getattr(import_module(f"{__name__}.{module}"), function)
        if isinstance(command, typer.Typer):
            application.add_typer(command, name=name)
        else:
            # An experiment reads its own options.
            settings = {"ignore_unknown_options": name == "experiment"}
            application.command(name, cls=_Command, context_settings=settings)(command)
    return application


def _describe(error: OSError) -> str:
    error = first_failure(error)
    # A copy or a move names two files, and it is the second that could not be written.
    file = error.filename2 if error.errno == errno.ENOSPC and error.filename2 else error.filename
    return (error.strerror or str(error)) if file is None else f"{file}: {error.strerror}"


def _drop_output() -> None:
    """Python must not try again to flush standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _exit_cleanly(number: int, _: object) -> None:
    # An exception, unlike the default action, lets temporary files be removed.
    sys.exit(128 + number)


def _report(kind: str, message: object) -> None:
    print(f"{kind}: {' '.join(str(message).split())}", file=sys.stderr)
