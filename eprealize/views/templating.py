"""The HTML templates. Whatever goes into one is escaped unless it is marked safe."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined


@cache
def templates() -> Environment:
    """Return our templates, which may include the scripts that pyvis ships."""
    folders = [str(files(package) / "templates") for package in ("eprealize.views", "pyvis")]
    return Environment(loader=FileSystemLoader(folders), autoescape=True, undefined=StrictUndefined)
