"""What the dashboard needs of its process.

`server` keeps uploads off the disk and forgets closed tabs, `runs` keeps the runs of a page apart,
and `warmup` compiles the kernels in the background on a first start.
"""

from pathlib import Path


def app_folder() -> Path:
    """Return the folder with app.py: inside an installed package, or the checkout's root."""
    package = Path(__file__).resolve().parents[1]
    return package / "_app" if (package / "_app").is_dir() else package.parent
