"""No byte of the user's is lost."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from netfix.base.errors import InputError
from netfix.base.files import write_all, write_files
from netfix.cli import work
from tests.conftest import FAULTS, cli

BROKEN = "from,to,lower,upper,lower_penalty\na,b,9,5,fixed\n"
MENDED = BROKEN.replace("5", "9")


def shell(script):
    return subprocess.run(["bash", "-c", script, "-", sys.executable, "-m", "netfix"], capture_output=True, text=True)


@pytest.mark.parametrize("redirect", ["-o /dev/stdout >> log", "-o /dev/fd/5 5>> log", "-o /dev/stderr -q 2>> log"])
def test_a_log_is_appended_to(write, redirect):
    write("a.csv", BROKEN)
    log = write("log", "earlier\n")
    assert shell(f'"$@" solve a.csv {redirect}').returncode == 0
    assert log.read_text() == f"earlier\n{MENDED}"


@pytest.mark.parametrize("command", ["- --flows a.csv < a.csv", "/dev/stdin -o a.csv < a.csv", "- -o a.csv < a.csv"])
def test_standard_input_is_an_input_too(write, command):
    path = write("a.csv", BROKEN)
    assert (shell(f'"$@" solve {command}').returncode, path.read_text()) == (2, BROKEN)


def test_short_writes_are_continued(write, monkeypatch):
    whole_write = os.write
    with open("out", "wb") as stream, monkeypatch.context() as patch:
        patch.setattr(os, "write", lambda descriptor, data: whole_write(descriptor, data[:3]))
        write_all(stream.fileno(), BROKEN.encode())
    assert Path("out").read_text() == BROKEN


def test_a_cut_output_is_exit_2_even_unbuffered(write):
    write("a.csv", BROKEN + "b,c,,,\n" * 500)
    done = shell('ulimit -f 1; PYTHONUNBUFFERED=1 "$@" solve a.csv -o - > out')
    assert (done.returncode, "cannot write" in done.stderr) == (2, True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("command", ["--help", "example gas", "solve a.csv"])
def test_a_full_disk_is_no_bug(write, command):
    write("a.csv", BROKEN)
    done = shell(f'"$@" {command} > /dev/full')
    assert (done.returncode, "No space left" in done.stderr, "bug" in done.stderr) == (2, True, False)


@pytest.mark.parametrize("lack", [MemoryError(), RuntimeError("can't start new thread"), OSError(errno.ENOSPC, "Full")])
def test_what_the_machine_lacks_is_no_bug(write, monkeypatch, lack):
    def fail(*given):
        raise lack

    monkeypatch.setattr(work, "answer", fail)
    done = cli("check", write("a.csv", BROKEN))
    assert (done.exit_code, "hint" in done.stderr, "bug" in done.stderr) == (2, True, False)


def test_a_shared_node_table_is_not_repaired_twice(write):
    shutil.copytree(FAULTS / "one-node-table", ".", dirs_exist_ok=True)
    done = cli("solve", "a.csv", "b.csv", "--nodes", "towns.csv", "--in-place")
    assert (done.exit_code, Path("towns.csv").read_bytes()) == (2, (FAULTS / "one-node-table/towns.csv").read_bytes())


def test_an_edit_during_the_run_survives(write, monkeypatch):
    path, run = write("a.csv", BROKEN), work.answer
    monkeypatch.setattr(work, "answer", lambda *given: path.write_text("edited") and run(*given))
    done = cli("solve", path, "--in-place")
    assert (done.exit_code, path.read_text(), os.listdir()) == (2, "edited", ["a.csv"])


def test_write_protection_holds(write):
    path = write("a.csv", BROKEN)
    path.chmod(0o444)
    assert "write-protected" in cli("solve", path, "--in-place").stderr
    assert path.read_text() == BROKEN


def test_owner_and_mode_stay_and_hard_links_are_warned_of(write):
    path = write("a.csv", "old")
    path.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(path, 1234, 5678)
    os.link(path, "twin.csv")
    before, (warning,) = path.stat(), write_files({"a.csv": b"new"})
    after = path.stat()
    assert (after.st_uid, after.st_gid, after.st_mode) == (before.st_uid, before.st_gid, before.st_mode)
    assert ("hard links" in warning, path.read_text(), Path("twin.csv").read_text()) == (True, "new", "old")


SIGNALLED = """
import os, signal, sys
from netfix.base.files import write_files
rename = os.replace
os.replace = lambda *paths: (rename(*paths), signal.raise_signal(int(sys.argv[1])))
write_files({"a": b"new", "b": b"new", "c": b"new"})
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_waits_for_the_last_rename(write, number):
    write("a", "old"), write("c", "old")
    done = subprocess.run(
        [sys.executable, "-c", SIGNALLED, str(int(number))],
        capture_output=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
    )
    assert done.returncode == -number
    assert {path.name: path.read_text() for path in Path().iterdir()} == dict.fromkeys("abc", "new")


def test_a_failed_rename_takes_back_those_before_it(write, monkeypatch):
    def rename(source, target, replace=os.replace):
        if target.endswith("c"):
            raise PermissionError(errno.EACCES, "in use")
        replace(source, target)

    write("a", "old"), write("c", "old")
    monkeypatch.setattr(os, "replace", rename)
    with pytest.raises(InputError, match="c: cannot write it: in use"):
        write_files(dict.fromkeys("abc", b"new"))
    assert {path.name: path.read_text() for path in Path().iterdir()} == dict.fromkeys("ac", "old")
