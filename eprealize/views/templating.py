"""The templates. Whatever goes into an HTML one is escaped unless it is marked safe."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape


@cache
def templates() -> Environment:
    """Return our templates, which may include the scripts that pyvis ships."""
    folders = [str(files(package) / "templates") for package in ("eprealize.views", "pyvis")]
    return Environment(
        loader=FileSystemLoader(folders),
        autoescape=select_autoescape(disabled_extensions=["txt"], default=True),
        undefined=StrictUndefined,
        keep_trailing_newline=True,
    )


def filled(template: str, **values: object) -> str:
    """Return a template with its values put in."""
    return templates().get_template(template).render(**values)
