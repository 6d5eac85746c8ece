"""Installs eprealize as a user would, and uses it: `python -m tools.check_install [wheel] [git]`.

Each install goes into a new environment outside the checkout. It is then made read-only, and run
in the plain C locale.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from pages.bodies.frame import PAGES
from tools.driving import ROOT, Tab, chromium, served

_LOGO_WIDTH = "document.querySelector('[data-testid=stSidebarLogo]').naturalWidth"


def main() -> None:
    """Check the ways of installing that are named, or both."""
    with tempfile.TemporaryDirectory() as scratch:
        for way in sys.argv[1:] or ("wheel", "git"):
            (folder := Path(scratch, "user")).mkdir()
            if way == "wheel":
                _check(folder, _wheel(folder))
            else:
                _check(folder, f"git+{ROOT.as_uri()}", *_lowest())
            folder.rename(folder.with_name(way))
            print(f"The install from {way} works.")


def _lowest() -> list[str]:
    """Pin each requirement to its lower bound, which is true only if that version works."""
    listed = (ROOT / "requirements.txt").read_text(encoding="utf-8")
    return [f"{name}=={bound}" for name, bound in re.findall(r"^([\w-]+)>=([\d.]+)", listed, re.M)]


def _wheel(folder: Path) -> str:
    subprocess.run(
        [sys.executable, "-m", "build", "--outdir", folder, ROOT],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    return str(next(folder.glob("*.whl")))


def _check(folder: Path, *requirements: str) -> None:
    home, scripts = folder / "env", folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    venv.create(home, with_pip=True)
    subprocess.run(
        [scripts / "pip", "install", "-q", "--no-compile", *requirements], check=True, env=variables
    )
    package = next(home.rglob("site-packages/eprealize"))
    _require((package / "py.typed").is_file(), "py.typed is missing")
    installed = sorted(package.rglob("*"))
    for path in (package, *installed):
        path.chmod(0o555)
    variables |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    variables |= {"XDG_CACHE_HOME": str(folder.parent / "cache")}
    command = [*_without_privilege(), str(scripts / "eprealize")]

    bare = subprocess.run([*command, "release"], capture_output=True, env=variables)
    _require(bare.stderr.startswith(b"Error: Missing argument"), "a missing argument is not named")

    rows = "source,target\nÅsa,Zoë\nZoë,李\n李,Åsa\n李,Ömer\n"
    (folder / "people.csv").write_text(rows, encoding="utf-8")
    for line in ("inspect people.csv", "release people.csv -e 1", "sample release.json -n 2"):
        subprocess.run([*command, *line.split()], check=True, cwd=folder, env=variables)
    _require(len(list((folder / "samples").iterdir())) == 2, "the samples are missing")
    _require(
        "Zoë" in (folder / "release.key.csv").read_text(encoding="utf-8"), "the key lost a name"
    )

    app = [*command, "app", "--no-browser", "--port"]
    with served(app, folder, variables) as server, chromium() as browser:
        for name, script in reversed(PAGES.items()):  # so the cold start is a deep link
            tab = Tab(browser, server.url)
            tab.open("" if script == "app.py" else Path(script).stem)
            _require(tab.page.title().startswith(name), f"{name} did not open")
            _require(tab.page.evaluate(_LOGO_WIDTH) > 0, f"{name} has no logo")
            _require(not tab.faults, f"{name}: {tab.faults}")
            tab.context.close()
    _require(sorted(package.rglob("*")) == installed, "the install was written to")


def _without_privilege() -> list[str]:
    """Return a prefix under which even root cannot write to read-only files."""
    is_root = os.name == "posix" and os.getuid() == 0
    drop = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    return drop if is_root and shutil.which("setpriv") else []


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(f"The install fails: {fault}.")


if __name__ == "__main__":
    main()
