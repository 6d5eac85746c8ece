import os
import subprocess
import sys

import pytest

from eprealize import InputError, files
from eprealize.files import locks, sets


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    target = tmp_path / "out"
    target.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), files.written_whole(target) as stream:
        stream.write(b"new")
        raise KeyboardInterrupt
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_private_file_is_for_its_owner_alone(tmp_path):
    with files.written_whole(tmp_path / "key", private=True) as stream:
        stream.write(b"secret")
    assert (tmp_path / "key").stat().st_mode & 0o077 == 0
    assert files.read_bytes(tmp_path / "key") == b"secret"


def test_failures_name_the_file(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"Cannot read .*absent"):
        files.read_bytes(tmp_path / "absent")
    with (
        pytest.raises(InputError, match=r"Cannot write .*absent"),
        files.written_whole(tmp_path / "absent" / "out"),
    ):
        pass
    monkeypatch.setattr(files, "MAX_BYTES", 2)
    (tmp_path / "big").write_bytes(b"abc")
    with pytest.raises(InputError, match="big is larger than the limit"):
        files.read_bytes(tmp_path / "big")


def test_where_rights_are_inherited_only_private_files_are_made_in_a_closed_folder(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(sets, "_RIGHTS_ARE_INHERITED", True)
    with sets.written_together([tmp_path / "share"]) as written:
        written.write(tmp_path / "share" / "sample", b"")
        written.write(tmp_path / "key", b"", private=True)
        is_closed = {
            name: not draft.stat().st_mode & 0o077
            for draft in tmp_path.iterdir()
            for name in os.listdir(draft / "new")  # noqa: PTH208
        }
    assert is_closed == {"share": False, "key": True}
    assert sorted(path.name for path in tmp_path.iterdir()) == ["key", "share"]


def test_a_lock_keeps_another_process_out_until_it_ends(tmp_path):
    sign = tmp_path / "sign"
    holding = f"import sys, filelock; held = filelock.FileLock({str(sign)!r}); held.acquire()"
    command = [sys.executable, "-c", f"{holding}; print(flush=True); sys.stdin.read()"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        assert locks.is_held(sign)
        with pytest.raises(TimeoutError), locks.locked(sign):
            pass
        other.kill()
    assert not locks.is_held(sign)
