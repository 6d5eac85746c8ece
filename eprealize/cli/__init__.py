"""The `eprealize` command. Each command imports what it needs, so that `--help` is instant."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, TextIO

import typer

from eprealize import __version__
from eprealize.cli import (
    advise,
    attacking,
    inspecting,
    launcher,
    releasing,
    report,
    reproducing,
    sweep,
)
from eprealize.cli.options import grouped
from eprealize.cli.output import note
from eprealize.errors import (
    EprealizeError,
    OnlyGraphWarning,
    UnsavedCodeWarning,
    WeakBudgetWarning,
    no_character,
)

_INTERRUPTED = 130

commands = typer.Typer(
    help="Release a private network as counts per role, and build synthetic graphs from that.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,  # they would print a user's data
    rich_markup_mode=None,
)
for command in (
    launcher.app,
    inspecting.inspect,
    releasing.release,
    releasing.sample,
    attacking.attack,
    sweep.sweep,
    advise.advise,
    report.report,
    reproducing.reproduce,
):
    commands.command()(grouped(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"eprealize {__version__}")
        raise typer.Exit


@commands.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Takes the options that come before a command."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. A mistake, or a failure of the disk, gets one sentence and exit code 2."""
    # A console that cannot show a character must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", UnsavedCodeWarning)
            warnings.simplefilter("always", OnlyGraphWarning)
            warnings.simplefilter("always", WeakBudgetWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
            code = commands(arguments, prog_name="eprealize", standalone_mode=False)
        print(end="", flush=True)
    except Exception as error:
        if (sentence := _explained(error)) is None:
            raise
        _drop_unwritable(sys.stdout)
        with suppress(OSError):
            note(sentence)
        _drop_unwritable(sys.stderr)
        sys.exit(2)
    if code == _INTERRUPTED:  # a normal exit would wait for the threads at work
        os._exit(_INTERRUPTED)
    sys.exit(code or 0)


def _explained(error: Exception) -> str | None:
    """Return what to tell the user, or None for a fault of ours."""
    if isinstance(error, EprealizeError | UnsavedCodeWarning):
        return f"Error: {error}"
    if isinstance(error, OSError) and error.strerror:
        failure = f"Cannot use {error.filename}" if error.filename else "Cannot write the output"
        return f"Error: {failure}: {error.strerror}."
    if isinstance(error, UnicodeEncodeError):
        return f"Error: {no_character(error)}"
    if hasattr(error, "format_message"):  # Click's errors, whose class moves between versions
        message = error.format_message()
        return message if message.startswith("Usage:") else f"Error: {message}"
    return None


def _drop_unwritable(stream: TextIO | None) -> None:
    """Keep Python from trying a failed stream again at exit, and complaining."""
    try:
        print(end="", file=stream, flush=True)
    except OSError:
        if stream:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
