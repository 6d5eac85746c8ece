import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


@pytest.mark.full
@pytest.mark.parametrize(
    ("source", "switch", "passes"),
    [
        ("def test_b(): pytest.skip('absent')", "", True),
        ("def test_b(): pytest.skip('absent')", "1", False),
        ("pytest.skip('absent', allow_module_level=True)", "1", False),
    ],
)
def test_a_skip_fails_the_run_on_request(source, switch, passes, tmp_path, pytestconfig):
    (tmp_path / "test_a.py").write_text("def test_a(): assert True", encoding="utf-8")
    (tmp_path / "test_b.py").write_text(f"import pytest\n{source}", encoding="utf-8")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.conftest", "-ra", tmp_path],
        cwd=pytestconfig.rootpath,
        env=os.environ | {"EPREALIZE_NO_SKIPS": switch},
        capture_output=True,
        text=True,
    )
    assert "absent" in result.stdout
    assert (result.returncode == 0) == passes
