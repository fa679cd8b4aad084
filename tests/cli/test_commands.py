"""Pipelines, batches and signals."""

import csv
import json
import os
import pty
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import jsonschema
import pytest
import yaml

from netfix.base import tuning
from netfix.cli import work
from netfix.engines import choice
from tests.bench.networks import network_csv
from tests.conftest import ROOT, SAMPLES, cli, process

GAS, LOCKED, FEASIBLE = (ROOT / "samples" / name for name in ("gas.yaml", "locked.yaml", "feasible.csv"))
NETFIX = [sys.executable, "-m", "netfix"]
pytestmark = pytest.mark.usefixtures("start_method")
# A spawned worker does not inherit what a test has patched.
fork_only = pytest.mark.parametrize("start_method", ["fork"], indirect=True)


@pytest.mark.parametrize(
    ("command", "file", "code"),
    [("check", FEASIBLE, 0), ("check", GAS, 1), ("check", "missing", 2), ("solve", GAS, 0), ("solve", LOCKED, 1)],
)
def test_exit_codes(command, file, code):
    done = cli(command, file, "-q")
    assert (done.exit_code, done.stdout) == (code, "")


def test_a_repair_pipes_into_check(write):
    write("a.nodes.csv", "node,supply,demand\na,5,\nb,,5\n")
    for path in (GAS, write("a.csv", "from,to,upper\na,b,3\n")):
        solved = process("solve", path, "-o", "-")
        assert "least-penalty repair" in solved.stderr
        assert process("check", "-", input=solved.stdout).returncode == 0


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*NETFIX, "check", GAS], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_colour_only_on_a_terminal_that_wants_it(no_colour):
    screen, terminal = pty.openpty()
    subprocess.run([*NETFIX, "check", GAS], stdout=terminal, env=os.environ | {"NO_COLOR": no_colour, "TERM": "xterm"})
    assert (b"\x1b[" in os.read(screen, 9999)) == (not no_colour)
    os.close(screen)
    os.close(terminal)


def test_process_substitution(write):
    script = '"$@" check <(echo "from,to,upper"; echo a,b,3) --nodes <(echo node,supply; echo a,5; echo b,-5)'
    done = subprocess.run(["bash", "-c", script, "-", *NETFIX], capture_output=True, text=True)
    assert (done.returncode, "2 short" in done.stdout) == (1, True)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGHUP, signal.SIGTERM])
def test_no_worker_outlives_its_parent(write, number):
    os.mkfifo("slow.csv")
    running = subprocess.Popen([*NETFIX, "check", "slow.csv"], stdout=subprocess.PIPE)
    with open("slow.csv", "w"):
        running.send_signal(number)
        # The pipe ends only when the worker, which shares it, has gone too.
        assert (running.communicate(timeout=60)[0], running.returncode) == (b"", -number)


def test_ctrl_c_is_clean_and_stops_a_shell_loop(write):
    os.mkfifo("slow.csv")
    running = subprocess.Popen([*NETFIX, "check", "slow.csv"], stderr=subprocess.PIPE, start_new_session=True)
    # Opening returns once the worker is reading.
    with open("slow.csv", "w"):
        os.killpg(running.pid, signal.SIGINT)
        assert (running.communicate()[1], running.returncode) == (b"", -signal.SIGINT)


@fork_only
def test_the_time_limit_stops_a_solver_that_does_not_listen(monkeypatch):
    monkeypatch.setattr(
        "netfix.solve.flows.steps.find_repair", lambda context, *rest: context.watch.stage("hanging") or time.sleep(600)
    )
    monkeypatch.setattr("netfix.cli.workers._TO_NOTICE", 0)
    done = cli("solve", GAS, "--time-limit", "2", "--json")
    assert (done.exit_code, json.loads(done.stdout)["status"]) == (2, "error")
    assert "known so far: the network is infeasible, 21 short" in done.stderr


@fork_only
def test_a_dead_worker_does_not_stop_the_others(monkeypatch):
    run = work.answer
    monkeypatch.setattr(
        work, "answer", lambda network, *rest: os._exit(9) if "Island" in network.title else run(network, *rest)
    )
    done = cli("check", LOCKED, GAS, "--json", "--jobs", "1")
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["error", "infeasible"]


def test_the_same_input_gives_the_same_bytes(write):
    path = write("net.csv", network_csv("mesh", 300, "local"))
    runs = {process("solve", path, "--json", env=os.environ | {"PYTHONHASHSEED": seed}).stdout for seed in "123"}
    assert len(runs) == 1


def test_help_imports_no_solver():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "netfix", "solve", "-h"], capture_output=True, text=True
    )
    assert "Examples:" in done.stdout
    assert not any(name in done.stderr for name in ("networkx", "numpy", "scipy", "ortools", "netfix.solve"))


def test_shell_completion():
    words = {"_NETFIX_COMPLETE": "bash_complete", "COMP_WORDS": "netfix solve --objective f", "COMP_CWORD": "3"}
    assert process(env=os.environ | words).stdout.split() == ["plain,fair", "plain,fewest"]


@fork_only
def test_the_fast_engine_is_suggested_once(write, monkeypatch):
    monkeypatch.setattr(choice, "fast_installed", lambda: False)
    monkeypatch.setattr(tuning, "FAST_ENGINE_ARCS", 1)
    assert cli("check", GAS, LOCKED).stderr.count("ortools>=") == 1
    assert cli("check", GAS, "--engine", "fast").exit_code == 2


def test_a_batch_keeps_order_and_tells_namesakes_apart(write):
    files = [
        write(f"{folder}/net.csv", f"from,to,lower,upper\na,b,{lower},1\n") for folder, lower in (("x", 5), ("y", 7))
    ]
    done = cli("solve", files[0], "missing.csv", files[1], "--json", "--out-dir", "out", "--lower-penalty", "fixed")
    assert [json.loads(line).get("penalty") for line in done.stdout.splitlines()] == [4, None, 6]
    assert done.exit_code == 2
    assert [Path(f"out/{folder}/net.csv").read_text()[-4:] for folder in "xy"] == ["5,5\n", "7,7\n"]


def test_flows_keep_formulas_as_text(write):
    cli("solve", write("a.csv", "from,to,lower,upper,lower_penalty\n=1+1,@b,5,3,fixed\n"), "--flows", "flows.csv")
    assert Path("flows.csv").read_text().splitlines()[1] == "1,,'=1+1,'@b,5,5,5"


def test_a_dimacs_solution(write):
    cli(
        "solve",
        write("a.min", "p min 2 2\nn 1 5\nn 2 -5\na 1 2 0 9 7\na 1 2 0 3 1\n"),
        "--min-cost",
        "--flows",
        "a.sol",
    )
    assert Path("a.sol").read_text() == "s 17\nf 1 2 2\nf 1 2 3\n"


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_examples_print_the_samples_and_fit_the_schema(write, sample):
    assert cli("example", sample.stem).stdout_bytes == sample.read_bytes()
    assert sample.stem in cli("example").stdout
    network = yaml.safe_load(
        sample.read_text() if sample.suffix == ".yaml" else cli("convert", sample, "-", "--to", "yaml").stdout
    )
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    assert validator.is_valid(network)
    (network.get("tree") or network["arcs"][0])["uper"] = 1
    assert not validator.is_valid(network)


@fork_only
def test_make_batch_redoes_only_what_changed(write, tmp_path):
    # The canals need the fast extra.
    shutil.copytree(ROOT / "samples", "in", ignore=shutil.ignore_patterns("canals*"))
    write("in/a.csv", "from,to,upper\na,b,3\n")
    table = write("in/a.nodes.csv", "node,supply,demand\na,5,\nb,,5\n")
    write("in/bad.csv", "nonsense")
    write("in/it's $(touch x); odd.yaml", GAS.read_text())

    def make():
        settings = f"IN={tmp_path}/in", f"OUT={tmp_path}/out", f"NETFIX={sys.executable} -m netfix"
        done = subprocess.run(["make", "-C", ROOT, "-j2", "-k", "batch", *settings], capture_output=True, text=True)
        with open("out/summary.csv", newline="") as stream:
            rows = {Path(row["file"]).name: row["penalty"] or row["status"] for row in csv.DictReader(stream)}
        return (
            done.returncode,
            rows,
            {Path(line).name for line in done.stdout.splitlines() if line.startswith("solve ")},
        )

    code, rows, _ = make()
    assert (code, rows["a.csv"], rows["bad.csv"], rows["locked.yaml"]) == (2, "2", "error", "unrepairable")
    assert rows["it's $(touch x); odd.yaml"] == rows["gas.yaml"]
    table.write_text("node,supply,demand\na,9,\nb,,9\n")
    os.unlink("in/bad.csv")
    code, rows, redone = make()
    assert (code, rows["a.csv"], redone, "bad.csv" in rows) == (0, "6", {"a.csv"}, False)


def test_no_file_name_steers_the_terminal(write):
    name = "a\x1b]0;x\x07\x9b\u202e"
    table = write(f"{name}.csv", "from,to,lower,upper,colour\na,b,9,5,red\n")
    commands = [
        ("solve", table, "--results-dir", ".", "-o", "-"),
        ("summary", f"{table}.result.json"),
        ("map", table, "-o", "map.yaml"),
        ("map", table),
        ("solve", "map.yaml"),
        ("convert", table, "-", "--to", "yaml"),
        ("verify", table, table, table),
        ("batch", ".", name),
    ]
    for command in commands:
        output = cli(*command).output
        assert set(output).isdisjoint("\x1b\x07\x9b\u202e"), command
    assert "a\\x1b]0;x" in cli(*commands[1]).stdout


@pytest.mark.parametrize("command", [(), ("check",), ("solve",), ("batch",)])
def test_the_help_speaks_of_models(command):
    assert "model" in cli(*command, "--help").stdout.partition("\n\n")[2].partition("\n\n")[0]
