"""Many studies, and what goes wrong while writing."""

import errno
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pypdf
import pytest
from support import CURUPAO, recalc, run, write_csv, write_xlsx

from xlcoord.report import study_outputs


@pytest.fixture
def folder(tmp_path):
    for number in range(10):
        write_xlsx(tmp_path / "in" / f"site{number}" / "study.xlsx", PVD11=[CURUPAO | {"substation": f"S{number}"}])
    return tmp_path / "in"


def test_processes_give_the_same_results_in_the_same_order(tmp_path, folder):
    (folder / "site3" / "study.xlsx").write_bytes(b"PK damaged")
    status, studies = recalc(tmp_path, folder, "--jobs", 1)
    assert (status, studies) == recalc(tmp_path, folder, "--jobs", 2)
    assert status == 2 and [len(each["devices"]) for each in studies] == [1, 1, 1, 0, 1, 1, 1, 1, 1, 1]
    assert len(list((tmp_path / "out").glob("*.results.xlsx"))) == 9


def assert_whole(out):
    readers = {
        ".xlsx": openpyxl.load_workbook,
        ".pdf": pypdf.PdfReader,
        ".json": lambda path: json.loads(path.read_text()),
    }
    files = [path for path in out.rglob("*.*") if not path.name.startswith(".")]
    return [readers[path.suffix](path) for path in files]


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(("how", "jobs"), [("SIGKILL", 2), ("SIGTERM", 1), ("SIGINT", 2)])
def test_a_stopped_batch_leaves_whole_files_and_can_be_completed(tmp_path, folder, how, jobs):
    out = tmp_path / "out"
    arguments = ["recalc", folder, "--pdf", "--out", out, "--jobs", str(jobs)]
    restore = lambda: signal.signal(signal.SIGINT, signal.default_int_handler)  # noqa: E731
    batch = subprocess.Popen(
        [sys.executable, "-m", "xlcoord", *arguments], stderr=subprocess.PIPE, text=True, preexec_fn=restore
    )
    while not list(out.glob("*.xlsx")) and batch.poll() is None:
        time.sleep(0.005)
    batch.send_signal(getattr(signal, how))
    errors = batch.communicate(timeout=60)[1]  # it returns only once the workers have gone too
    assert how == "SIGKILL" or (
        batch.returncode == 130 and "Run the command again" in errors and "Traceback" not in errors
    )
    assert assert_whole(out) and not (out / "results.json").exists()
    if how == "SIGKILL":  # the only way to leave temporary files behind
        assert run(*arguments[:-1], 1).exit_code == 0 and len(assert_whole(out)) == 23
    assert not list(out.rglob(".*"))


def test_no_old_report_outlives_its_study(tmp_path):
    path, out = write_xlsx(tmp_path / "a.xlsx", PVD11=[CURUPAO, CURUPAO | {"substation": "B"}]), tmp_path / "out"
    run("recalc", path, "--pdf", "--out", out)
    with (out / "a" / "B.pdf").open("ab") as signed:
        signed.write(b"\n/ByteRange\n%%EOF")
    (out / "a" / "mine.pdf").write_bytes(b"%PDF mine")
    assert run("recalc", path, "--out", out, "--plots", "none").exit_code == 0
    assert sorted(path.name for path in out.rglob("*.*")) == [
        "B.edited-1.pdf",
        "a.results.xlsx",
        "fleet.xlsx",
        "mine.pdf",
        "results.json",
    ]


@pytest.mark.parametrize(
    ("error", "cure"), [(OSError(errno.ENOSPC, "full"), "disk is full"), (PermissionError(13, "locked"), "close it")]
)
def test_an_output_that_cannot_be_written_stops_no_other(tmp_path, folder, monkeypatch, error, cure):
    write_bytes = Path.write_bytes

    def failing(path, content):
        if "site2" in path.name:
            write_bytes(path, content[:10])
            raise error
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", failing)
    result = run("recalc", folder, "--out", tmp_path / "out", "--jobs", 1)
    assert result.exit_code == 2 and cure in result.stderr
    assert len(assert_whole(tmp_path / "out")) == len(list((tmp_path / "out").iterdir())) == 11


def test_an_unforeseen_error_stops_no_other(tmp_path, folder, monkeypatch):
    review_study = study_outputs.review_study
    monkeypatch.setattr(
        study_outputs, "review_study", lambda study, **_: 1 / 0 if "site4" in study.source else review_study(study)
    )
    status, studies = recalc(tmp_path, folder, "--jobs", 1)
    assert status == 2 and [bool(each["problems"]) for each in studies] == [number == 4 for number in range(10)]


def test_a_system_that_knows_only_ascii(tmp_path):
    path = write_csv(tmp_path / "PVD11.csv", [CURUPAO | {"substation": "Boyacá Ω"}])
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "xlcoord", "recalc", path, "--pdf", "--lang", "es", "--out", tmp_path / "out"]
    assert subprocess.run(command, env=plain, capture_output=True).returncode == 0
    assert list(tmp_path.glob("out/*/Boyac*.pdf"))
