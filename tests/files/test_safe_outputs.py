"""A run that fails loses nothing, whatever the fault and whenever it strikes."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest
from support import CURUPAO, DATA, ROOT, run, write_xlsx

from xlcoord.commands import progress
from xlcoord.core.text import Text
from xlcoord.report.files import OutputError, replace_together


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def sources(folder):
    return [Path(each["source"]).as_posix() for each in json.loads((folder / "results.json").read_text())["studies"]]


@pytest.fixture
def out(tmp_path, monkeypatch):
    """The results of two studies, of which `a` has changed since."""
    monkeypatch.chdir(tmp_path)
    for name in "ab":
        write_xlsx(tmp_path / "in" / f"{name}.xlsx", PVD11=[CURUPAO | {"substation": name}])
    assert run("recalc", "in").exit_code == 0
    write_xlsx(tmp_path / "in" / "a.xlsx", PVD11=[CURUPAO | {"substation": "a", "existing_v": 190}])
    return tmp_path / "results"


@pytest.mark.parametrize(
    "typed", ["inn", "inn/a.xlsx", "in/a.xlsx in/c.xlsx", "in --faults none.csv", "empty", "in/b.xlsx", "bad/b.xlsx"]
)
def test_a_run_that_fails_changes_nothing(out, typed):
    Path("empty").mkdir()
    write_xlsx(Path("bad/b.xlsx"), PVD11=[CURUPAO | {"ct_ratio": "?"}])
    if typed == "in/b.xlsx":
        Path(typed).write_bytes(b"damaged")
    before = contents(out)
    result = run("recalc", *typed.split())
    assert result.exit_code == 2 and "left as they were" in result.stderr and contents(out) == before


def test_a_damaged_study_keeps_its_results_while_the_others_are_renewed(out):
    Path("in/b.xlsx").write_bytes(b"damaged")
    before = contents(out)
    assert run("recalc", "in").exit_code == 2
    assert [contents(out)[name] == before[name] for name in ("a.results.xlsx", "b.results.xlsx")] == [False, True]
    assert contents(out)["earlier-1/results.json"] == before["results.json"]


def test_a_run_on_one_study_leaves_the_others(out):
    before = contents(out)
    for _ in range(2):
        result = run("recalc", "in/a.xlsx", "--json")
        assert len(json.loads(result.stdout)["studies"]) == 1 and sources(out) == ["in/a.xlsx", "in/b.xlsx"]
    after = contents(out)
    assert after["b.results.xlsx"] == before["b.results.xlsx"] and after["a.results.xlsx"] != before["a.results.xlsx"]
    assert after.keys() - before.keys() == {"earlier-1/fleet.xlsx", "earlier-1/results.json"}
    assert after["earlier-1/fleet.xlsx"] == before["fleet.xlsx"]


def test_a_namesake_from_another_folder_takes_another_name(out):
    before = contents(out)
    shutil.copytree("in", "east")
    for _ in range(2):
        assert run("recalc", "east/a.xlsx").exit_code == 0
    assert contents(out)["a.results.xlsx"] == before["a.results.xlsx"] and sources(out) == ["east/a.xlsx"]
    assert sorted(path.name for path in out.glob("*a*.results.xlsx")) == ["a.results.xlsx", "east-a.results.xlsx"]
    assert sources(out / "earlier-1") == ["in/a.xlsx", "in/b.xlsx"]


def strike(monkeypatch, moment, fault):
    """Make the `moment`th change to the disk call `fault`, a write being cut short first."""
    calls = count()

    def wrap(name):
        real = getattr(Path, name)

        def change(path, *arguments, **options):
            if next(calls) == moment:
                if name == "write_bytes":
                    real(path, arguments[0][:2])
                fault()
            return real(path, *arguments, **options)

        monkeypatch.setattr(Path, name, change)

    for name in ("write_bytes", "replace", "unlink"):
        wrap(name)


def raising(error):
    def fault():
        raise error

    return fault


OLD = {"a": b"old a", "b": b"old b", "gone": b"old"}
NEW = {"a": b"new a", "b": b"new b", "gone": None, "more/c": b"new c"}
CHANGES = 7  # three writes, three renames and a removal


@pytest.fixture
def files(tmp_path):
    for name, content in OLD.items():
        (tmp_path / name).write_bytes(content)
    return {tmp_path / name: content for name, content in NEW.items()}


@pytest.mark.parametrize("moment", range(CHANGES))
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, ""), PermissionError(13, ""), KeyboardInterrupt()])
def test_a_fault_at_any_moment_leaves_every_file_old(tmp_path, files, monkeypatch, moment, error):
    strike(monkeypatch, moment, raising(error))
    with pytest.raises((OutputError, KeyboardInterrupt)):
        replace_together(files)
    assert contents(tmp_path) == OLD


@pytest.mark.skipif(sys.platform == "win32", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("moment", range(CHANGES + 1))
def test_a_kill_at_any_moment_leaves_every_file_whole(tmp_path, files, monkeypatch, moment):
    if not (child := os.fork()):
        strike(monkeypatch, moment, lambda: os._exit(9))
        try:
            replace_together(files)
        finally:
            os._exit(0)
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 9
    found = contents(tmp_path)
    assert all(found.get(name) in (OLD.get(name), NEW[name]) for name in NEW)


@pytest.mark.parametrize("locked", ["a.results.xlsx", "fleet.xlsx", "results.json"])
def test_one_locked_file_leaves_the_results_as_a_set(out, monkeypatch, locked):
    before, replace = contents(out), Path.replace

    def refuse(path, target):
        if target == Path("results", locked):
            raise PermissionError(13, "Access is denied")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", refuse)
    result = run("recalc", "in/a.xlsx", "--lang", "es")
    assert result.exit_code == 2 and contents(out) == before
    assert locked in result.stderr and "ciérrelo" in result.stderr and "denied" not in result.stderr


@pytest.mark.parametrize(
    ("typed", "error", "cure"),
    [
        ("new b.xlsx --from a.xlsm", OSError(errno.ENOSPC, ""), "is full"),
        ("rebind a.xlsm", PermissionError(13, ""), "close"),
    ],
)
def test_new_and_rebind_leave_the_workbook_as_it_was(tmp_path, monkeypatch, typed, error, cure):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DATA / "format-1" / "study.xlsm", "a.xlsm")
    before, replace = contents(tmp_path), Path.replace

    def refuse(path, target):
        return raising(error)() if target.suffix in (".xlsx", ".xlsm") else replace(path, target)

    monkeypatch.setattr(Path, "replace", refuse)
    result = run(*typed.split())
    assert result.exit_code == 2 and cure in result.stderr and contents(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="sets a POSIX limit")
def test_a_disk_that_really_fills(out):
    import resource

    before = contents(out)
    limit = lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000))  # noqa: E731
    command = [sys.executable, "-B", "-m", "xlcoord", "recalc", "in"]
    done = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=limit, env=os.environ | {"PYTHONPATH": str(ROOT)}
    )
    assert done.returncode == 2 and "disk is full" in done.stderr and contents(out) == before


def test_progress_is_shown_on_a_terminal_once_the_work_is_slow(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress.progress_bar(Text("commands.studies"), lambda: "es") as show:
        show(1, 9)
        assert not terminal.getvalue()
        monkeypatch.setattr(progress, "_QUIET_S", 0)
        show(4, 9)
    assert "Estudios" in terminal.getvalue() and "4/9" in terminal.getvalue()


def test_with_no_terminal_slow_work_writes_a_line_now_and_then(monkeypatch, capsys):
    monkeypatch.setattr(progress.time, "monotonic", iter([0, 5, 16, 20, 32]).__next__)
    with progress.progress_bar(Text("commands.studies"), lambda: "en") as show:
        for done in range(1, 5):
            show(done, 9)
    monkeypatch.undo()
    assert capsys.readouterr() == ("", "Studies: 2/9\nStudies: 4/9\n")
