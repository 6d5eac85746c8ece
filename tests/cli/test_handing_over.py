"""Whatever goes wrong, and wherever, the files of two releases never lie side by side."""

import errno
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import eprealize as ep
from eprealize.files.drafts import MARK
from eprealize.files.sets import written_together

pytestmark = pytest.mark.slow

posix = pytest.mark.skipif(os.name != "posix", reason="needs file modes and resource limits")
COMMANDS = {  # an earlier run, and the one that replaces its files
    "release": ("release karate -e 0", "release karate -e 9"),
    "key elsewhere": ("release karate -e 0 --key k/k.csv", "release karate -e 9 --key k/k.csv"),
    "no new key": ("release karate -e 0", "release karate -e 9 --keep-labels"),
    "advise": ("release karate -e 0", "advise florentine --max-guess 0.9 --seed 1 -o release.json"),
    "sample": ("sample ../0.json -n 3 --seed 1", "sample ../9.json -n 2 --seed 1"),
    "report": tuple(f"report karate -e {e} -n 2 --seed 1 --formats csv" for e in (0, 9)),
    "reproduce": tuple(f"reproduce --quick -n 1 --seed {seed}" for seed in (1, 2)),
}
_STEPS = ("open", "os.mkdir", "os.rename", "os.remove", "os.rmdir", "shutil.rmtree")
_watchers = []


def _audit(event, arguments):
    if _watchers and event in _STEPS and MARK in str(arguments[:2]):
        watcher = _watchers.pop()
        try:
            watcher()
        finally:
            _watchers.append(watcher)


sys.addaudithook(_audit)


@contextmanager
def before_each_step(watcher):
    _watchers.append(watcher)
    try:
        yield
    finally:
        _watchers.clear()


def everything(folder="."):
    paths = {path.relative_to(folder): path for path in Path(folder).rglob("*")}
    return {name: path.is_file() and path.read_bytes() for name, path in paths.items()}


def in_place(folder="."):
    return {name: data for name, data in everything(folder).items() if MARK not in str(name)}


def restore(copy):
    for path in Path().iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    shutil.copytree(copy, ".", dirs_exist_ok=True)


def _once_for_each(function, key):
    results = {}

    def call(*arguments):
        if key(*arguments) not in results:
            results[key(*arguments)] = function(*arguments)
        return results[key(*arguments)]

    return call


@pytest.fixture(params=COMMANDS)
def replacing(request, run, monkeypatch):
    """The command, with the files before and after it. A copy of the first is in ../before."""
    from eprealize.advice import advising
    from eprealize.cli import reproducing
    from eprealize.publishing import publication
    from eprealize.views.paper import reproduction

    for module, name, key in (
        (reproducing, "_measured", lambda _graphs, _count, seed, *_: seed),
        (reproduction, "reproduction_page", lambda _tables, _count, seed: seed),
        (publication, "record_page", lambda filed, *_: filed.decision.recipe),
        (publication, "cleared", lambda _runner, decision: decision.recipe),
        (advising, "advice_from", lambda *_: None),
    ):
        monkeypatch.setattr(module, name, _once_for_each(getattr(module, name), key))
    monkeypatch.setattr(os, "_exit", sys.exit)
    for epsilon in (0, 9):
        run(f"release karate -e {epsilon} --keep-labels -o {epsilon}.json")
    Path("here").mkdir()
    monkeypatch.chdir("here")
    earlier, command = COMMANDS[request.param]
    assert run(earlier).code == 0
    old = everything(shutil.copytree(".", "../before"))
    assert run(f"{command} --force").code == 0
    new = everything()
    assert old != new == in_place()
    return command, old, new


@pytest.mark.full
@pytest.mark.parametrize(
    ("fault", "code"),
    [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "No space left on device"), 2)],
    ids=["interrupt", "full disk"],
)
def test_a_fault_at_any_step_leaves_one_whole_set(run, replacing, fault, code):
    command, old, new = replacing
    steps, outcomes = [], []
    restore("../before")
    with before_each_step(lambda: steps.append(None)):
        run(f"{command} --force")
    for failing in range(len(steps)):
        restore("../before")
        countdown = iter(range(failing, -len(steps) * 9, -1))

        def fail(countdown=countdown):
            if next(countdown) == 0:
                raise fault

        with before_each_step(fail):
            outcome = run(f"{command} --force")
        assert outcome.code in (0, code)
        assert outcome.code != 2 or outcome.err.endswith(": No space left on device.\n")
        assert everything() in (
            (new,) if outcome.code == 0 else (old,) if code == 2 else (old, new)
        )
        outcomes.append(everything() == old)
    assert sum(outcomes) >= 6


@pytest.mark.full
def test_a_kill_at_any_step_mixes_nothing_and_the_next_run_clears_up(run, replacing):
    command, old, new = replacing
    restore("../before")
    killed = []
    with before_each_step(lambda: killed.append(shutil.copytree(".", f"../at/{len(killed)}"))):
        run(f"{command} --force")
    assert any(in_place(state) not in (old, new) for state in killed)
    for state in killed:
        left = in_place(state).items()
        assert left <= old.items() or left <= new.items()
        assert os.name != "posix" or not any(
            path.stat().st_mode & 0o077 for path in Path(state).rglob(f"{MARK}*")
        )
        restore(state)
        assert "--force" in run(command).err
        assert in_place() in (old, new)
        assert run(f"{command} --force").code == 0
        assert everything() == new


def test_a_run_at_work_keeps_its_draft(run):
    with written_together() as files:
        files.write(Path("slow.txt"), b"done")
        assert run("release karate -e 2").code == 0
    assert Path("slow.txt").read_bytes() == b"done"


def test_a_failure_leaves_no_empty_folder(run):
    run("release karate -e 2")
    assert run("sample release.json --burn-in -1 -o a/b").code == 2
    with pytest.raises(KeyboardInterrupt), written_together() as files:
        files.write(Path("a/b/c"), b"")
        raise KeyboardInterrupt
    assert not Path("a").exists()


def test_samples_of_another_release_go_and_other_formats_of_this_one_stay(run):
    run("release karate -e 0 -o exact.json")
    run("release karate -e 9 --kind quotient -o safe.json")
    run("sample exact.json -n 3")
    Path("samples/notes.txt").write_text("mine", encoding="utf-8")
    assert "add --force" in run("sample safe.json -n 1 --format gml").err
    assert "3 older samples" in run("sample safe.json -n 1 --format gml --force").err
    assert run("sample safe.json -n 1 --format tsv").code == 0
    assert sorted(map(str, everything("samples"))) == [
        "notes.txt",
        "sample-001.gml",
        "sample-001.tsv",
    ]


def test_a_key_goes_with_its_samples_but_never_with_its_release_in_use(run):
    run("release karate -e 2 --keep-labels -o named.json")
    run("release karate -e 9")
    run("sample named.json -n 1")
    assert run("sample release.json -n 1 --force").code == 0
    assert not Path("samples.key.csv").exists()
    for _ in range(2):
        assert run("sample release.json -n 1 -o release --force").code == 0
    assert Path("release.key.csv").exists()


def test_what_file_managers_leave_is_no_obstacle(run):
    run("report karate -e 0 -n 1")
    before = everything("report").keys()
    for name in ("to-share/.DS_Store", "to-share/samples/._x", "private-to-keep/Thumbs.db"):
        Path("report", name).touch()
    assert run("report karate -e 9 -n 1 --force").code == 0
    assert {name for name in everything("report") if "replaced" not in name.parts} == before


@posix
def test_force_loosens_no_mode(run):
    for line in ("release karate -e 2", "sample release.json -n 1", "report karate -e 2 -n 1"):
        run(line)
    private = [Path("release.key.csv"), *Path("report").glob("private-to-keep/**/*")]
    assert {path.stat().st_mode & 0o777 for path in private} == {0o600}
    modes = {path: 0o700 if path.is_dir() else 0o600 for path in Path().rglob("*")}
    for path, mode in modes.items():
        path.chmod(mode)
    for line in ("release karate -e 3", "sample release.json -n 1", "report karate -e 3 -n 1"):
        assert run(f"{line} --force").code == 0
    ep.write_graph(ep.load_dataset("karate"), "contacts.csv")
    now = {path: path.stat().st_mode & 0o777 for path in Path().rglob("*")}
    set_aside = {
        path: 0o700 if path.is_dir() else 0o600 for path in now if "replaced" in path.parts
    }
    assert set_aside and now == modes | set_aside


def failure_of(line, prefix=(), environment=None, **options):
    result = subprocess.run(
        [*prefix, sys.executable, "-m", "eprealize", *line.split()],
        env=os.environ | (environment or {}),
        stderr=subprocess.PIPE,
        text=True,
        **options,
    )
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1), result.stderr
    return result.stderr


def with_room_for(size):
    import resource

    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@posix
def test_a_write_that_fails_half_way_keeps_the_old_key(run):
    run("release contacts.csv -e 9")
    run("release contacts.csv -e 0 -o exact.json")
    before, room = everything(), Path("exact.key.csv").stat().st_size
    error = failure_of("release contacts.csv -e 0 --force", preexec_fn=with_room_for(room))
    assert "Cannot write release.json" in error
    assert everything() == before


@posix
def test_no_room_for_compiled_code(run):
    options = {"environment": {"NUMBA_CACHE_DIR": "cache"}, "preexec_fn": with_room_for(100)}
    assert "Cannot keep compiled code" in failure_of("inspect karate", **options)
    assert not any(everything("cache").values())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("line", ["--version", "release --help", "inspect karate --json"])
def test_a_full_standard_output(line):
    with Path("/dev/full").open("wb") as full:
        assert "No space left" in failure_of(line, stdout=full)


@posix
@pytest.mark.parametrize(
    "line", ["report karate -e 2 -o shut/inner", "release karate -e 2 -o shut/r.json"]
)
def test_an_unreadable_output_folder(run, line):
    rights = "-dac_override,-dac_read_search"
    prefix = ["setpriv", f"--bounding-set={rights}", f"--inh-caps={rights}"] * (os.geteuid() == 0)
    Path("shut").mkdir(0)
    assert "Permission denied" in failure_of(line, prefix)
