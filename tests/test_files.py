import pytest

from eprealize import InputError, files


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
