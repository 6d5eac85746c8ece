"""The `eprealize` command. Each command imports what it needs, so that `--help` is instant."""

import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from eprealize import __version__
from eprealize.cli import inspecting, launcher, publishing, releasing, reproducing, studying
from eprealize.cli.options import grouped
from eprealize.errors import EprealizeError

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
    studying.sweep,
    publishing.advise,
    publishing.report,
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
    """Run a command. A user's mistake gets one sentence and exit code 2."""
    # A console that cannot show a character must not end the run.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        commands(arguments, prog_name="eprealize")
    except EprealizeError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except SystemExit as end:
        if end.code == _INTERRUPTED:  # a normal exit would wait for the threads at work
            sys.stdout.flush()
            os._exit(_INTERRUPTED)
        raise
