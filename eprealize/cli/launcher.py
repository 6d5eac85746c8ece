"""Starts the dashboard so that only this machine can reach it, and it reaches no other."""

import socket
import threading
import time
import warnings
import webbrowser
from typing import Annotated

from typer import Option

from eprealize.cli.output import note
from eprealize.errors import InputError, UnsavedCodeWarning
from eprealize.hosting import app_folder

_ADDRESS = "127.0.0.1"
# Also in .streamlit/config.toml, but flags win over a user's own Streamlit settings.
PRIVATE_FLAGS = (
    f"--server.address={_ADDRESS}",
    "--server.headless=true",
    "--server.enableCORS=true",  # or any web site could open a session
    "--server.enableXsrfProtection=true",
    "--browser.gatherUsageStats=false",
    "--client.showErrorDetails=type",
)


def app(
    port: Annotated[
        int | None, Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
    browser: Annotated[bool, Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Open the dashboard, for this machine only.

    \b
    Example:
      eprealize app --port 8600 --no-browser
    """
    from streamlit.web import cli

    from eprealize.hosting.server import keep_private, upload_refusal

    port = _free_port(port)
    keep_private()
    if refusal := upload_refusal():
        note(refusal)
    warnings.simplefilter("default", UnsavedCodeWarning)  # the dashboard can go on without
    if browser:
        threading.Thread(target=_open_when_up, args=(port,), daemon=True).start()
    cli.main(["run", str(app_folder() / "app.py"), f"--server.port={port}", *PRIVATE_FLAGS])


def _is_taken(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(0.2)
        return probe.connect_ex((_ADDRESS, port)) == 0


def _free_port(wanted: int | None) -> int:
    for port in [wanted] if wanted else range(8501, 8601):
        if not _is_taken(port):
            return port
    raise InputError(f"Port {port} is in use; choose another with --port.")


def _open_when_up(port: int) -> None:
    while not _is_taken(port):
        time.sleep(0.2)
    webbrowser.open(f"http://{_ADDRESS}:{port}")
