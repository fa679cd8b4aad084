"""A repaired file differs in the repaired numbers only; a converted one is the same problem."""

import errno
import os
import random
import re
from pathlib import Path

import pytest

import netfix
from netfix.base.files import write_files
from netfix.formats.table import named
from netfix.formats.writing import convert
from tests import generate
from tests.conftest import FAULTS, SAMPLES, cli

ENDS = "nodes: {s: {supply: 9}, t: {demand: 9}}\n"
# In each text, [old|new] marks what the repair changes.
PATCHES = {
    "csv": (
        "a.csv",
        'Plan;;\r\nFrom;To;Min;Max;lower_penalty;Note\r\na;"b;c";1 250,50;;fixed;"x\r\n'
        'y"\r\n"b;c";d;; [1 000,00|1 250,50] ;;é\r\n',
    ),
    "csv quoted": (
        "a.csv",
        '"from","to","lower","upper","lower_penalty"\n"a","b","7.5","","fixed"\n"b","c","","[3|7.5]",""',
    ),
    "csv new mark": ("a.csv", "from;to;lower;upper;lower_penalty\na;b;1,1250;;fixed\nb;c;;[1|1,1250];\n"),
    "dimacs": ("a.min", "c é\np min 2 1\n\na\t1 2  0 [4|9]\t1\nn 2 -9\nn 1 9\n"),
    "yaml": ("a.yaml", f"# é ☃\r\n{ENDS}arcs:\r\n- from: s\r\n  to: t\r\n  Upper: '[4|9]'  # 4\r\n"),
    "json": (
        "a.json",
        '{"nodes":{"s":{"supply":"1/3"},"t":{"demand":"1/3"}},"arcs":[{"from":"s","to":"t","upper":[0|"1/3"]}]}',
    ),
    "alias": ("a.yaml", f"{ENDS}arcs:\n- {{from: t, to: s, upper: &c 4}}\n- {{from: s, to: t, upper: [*c|9]}}\n"),
    "anchor": (
        "a.yaml",
        f"{ENDS}arcs:\n- {{from: s, to: t, upper: [&c 4|9]}}\n- {{from: t, to: s, upper: [*c|&c 4]}}\n",
    ),
    "anchor for all": (
        "a.yaml",
        f"{ENDS}arcs:\n- {{from: s, to: m, upper: &c [4|9]}}\n- {{from: m, to: t, upper: *c}}\n",
    ),
    "merged": (
        "a.yaml",
        f"x-p: &p {{upper: 4}}\n{ENDS}arcs:\n  - <<: *p  # usual[|\n    upper: 9]\n    from: s\n    to: t\n",
    ),
    "merged from": (
        "a.yaml",
        f"{ENDS}arcs:\n- &p {{from: s, to: t, upper: [4|9]}}\n- {{<<: *p[|, upper: 4], from: t, to: s}}\n",
    ),
    "whole alias": (
        "a.yaml",
        "nodes:\n  s: {supply: 9}\n  t: {demand: 9}\n  u: &n {upper: 4}\n  m: [*n|{<<: *n, "
        "upper: 9}]\narcs: [ {from: s, to: m}, {from: m, to: t} ]\n",
    ),
    "tag": ("a.yaml", "arcs:\n- {from: a, to: b, lower: 4.5, lower_penalty: 9, upper: !![int 4|float 4.5]}\n"),
    "tag on a fraction": ("a.yaml", "arcs:\n- {from: a, to: b, lower: 9/7, lower_penalty: 9, upper: [!!int 1|9/7]}\n"),
    "comment after an anchor": (
        "a.yaml",
        f"{ENDS}arcs:\n- from: s\n  to: t\n  upper: [&c |]# &why\n    [4|9]\n- {{from: t, to: s, upper: [*c|&c 4]}}\n",
    ),
    "negative root": (
        "a.yaml",
        "tree: {name: r, supply: [-6|null], penalty: 1, upper: 5, upper_penalty: 9,\n"
        "  children: [ {name: a, demand: 5} ]}",
    ),
    "derived": ("a.yaml", "tree: {name: r, supply_max: 3, lower_penalty: 1, children: [ {name: a, lower: [5|3]} ]}\n"),
    "negative supply": (
        "a.yaml",
        "nodes: {s: {supply: 4}, t: {supply: [-9|-4], penalty: 1}}\narcs:\n- {from: s, to: t}\n",
    ),
}


def versions(marked):
    return [re.sub(r"\[([^\[|]*)\|([^\]]*)\]", rf"\{side}", marked) for side in (1, 2)]


@pytest.mark.parametrize("case", PATCHES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_only_the_repaired_numbers_change(write, case, encoding):
    name, marked = PATCHES[case]
    before, after = versions(marked)
    path = write(name, before.encode(encoding))
    done = cli("solve", path, "--in-place")
    assert done.exit_code == 0, done.stderr
    assert path.read_bytes() == after.encode(encoding)


def test_a_node_table_is_written_beside_the_output(write):
    write("a.nodes.csv", "Узел;supply_max;demand;penalty\nПромысел;5;;\nГород;;8;2\n".encode("cp1251"))
    assert (
        cli("solve", write("a.csv", "from,to\nПромысел,Город\n"), "--column", "node=Узел", "-o", "b.csv").exit_code == 0
    )
    assert Path("b.nodes.csv").read_bytes() == Path("a.nodes.csv").read_bytes().replace(b"8", b"5")
    assert Path("b.csv").read_bytes() == Path("a.csv").read_bytes()


def test_a_new_bound_is_never_mistaken_for_the_unlimited_marker(write):
    path = write("a.csv", "from,to,lower,upper,lower_penalty\na,b,99/1,,fixed\nb,c,,5,\n")
    cli("solve", path, "--unlimited", "99", "--in-place")
    assert netfix.load(path, unlimited=99).arcs.get(1, "upper") == 99


@pytest.mark.parametrize("kind", ["yaml", "json", "csv", "dimacs", "xlsx"])
def test_write_then_read_is_the_same_problem(write, tmp_path, kind):
    names = [
        "NO",
        "010",
        "a, b",
        'say "hi"',
        "#1",
        "=1+1",
        "'=x",
        "東京",
        "x: y",
        "null",
        "a\nb",
        "[b]",
        "<<",
        "~",
        "😀",
    ]
    for seed in range(80):
        spec = generate.tree(seed, fractions=True) if seed % 2 else generate.network(seed, fractions=True, costs=True)
        if "arcs" in spec:
            renamed = dict(zip(spec["nodes"], random.Random(seed).sample(names, 6), strict=False))
            spec["nodes"] = {renamed[name]: row for name, row in spec["nodes"].items()}
            spec["arcs"] = [{**arc, "from": renamed[arc["from"]], "to": renamed[arc["to"]]} for arc in spec["arcs"]]
        spec["defaults"] = {"upper_penalty": 3, "balance_penalty": 2} if seed % 3 else {}
        network = netfix.load(generate.save(spec, tmp_path), closed=seed % 4 == 0)
        for name, content in zip(
            (f"{seed}.{kind}", f"{seed}.nodes.csv"), convert(network, {}, named(kind)).contents, strict=False
        ):
            write(name, content)
        before, after = netfix.repair(network), netfix.repair(f"{seed}.{kind}")
        assert before.shortfall == after.shortfall
        assert kind == "dimacs" or (before.status, before.penalty) == (after.status, after.penalty)


def test_dimacs_keeps_the_names_in_comments_and_warns_of_losses(write):
    done = cli("convert", write("a.csv", "from,to,upper,upper_penalty\nwell,town,5,2\n"), "a.min")
    assert "c node 2 is town" in Path("a.min").read_text()
    assert "holds no penalties" in done.stderr


@pytest.mark.parametrize("sample", [path for path in SAMPLES if path.stem != "locked"], ids=lambda path: path.name)
@pytest.mark.parametrize("extension", [".yaml", ".csv", ".tsv", ".min", ".xlsx"])
def test_every_repaired_sample_passes_check(write, sample, extension):
    if (sample.stem, extension) == ("canals", ".min"):
        assert "cannot hold gains" in cli("solve", sample, "-o", "out.min").stderr
        return
    assert cli("solve", sample, "-o", f"out{extension}").exit_code == 0
    assert netfix.check(f"out{extension}").status == "feasible"


@pytest.mark.parametrize("option", ["-o", "--flows", "--html"])
def test_an_input_is_not_overwritten_unasked(write, option):
    path = write("a.csv", "from,to,lower,upper\na,b,9,5\n")
    os.symlink(path, "link.csv")
    assert cli("solve", path, option, "link.csv").exit_code == 2
    assert path.read_text() == "from,to,lower,upper\na,b,9,5\n"


def test_a_stale_second_node_table_is_seen_before_the_first_is_written(write):
    write("a.nodes.csv", "node,supply,demand\na,1,\nb,,1\n")
    write("b.nodes.2.csv", "node,upper\nb,0\n")
    assert "b.nodes.2.csv" in cli("solve", write("a.csv", "from,to\na,b\n"), "-o", "b.csv").stderr
    assert not Path("b.csv").exists()


def test_a_stale_node_table_is_not_silently_adopted(write):
    write("b.nodes.csv", "node,demand\nb,1\n")
    assert cli("solve", write("a.csv", "from,to\na,b\n"), "-o", "b.csv").exit_code == 2


@pytest.mark.parametrize("trouble", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file(write, monkeypatch, trouble):
    path = write("a.csv", "old")

    def fail(descriptor):
        raise trouble

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((netfix.InputError, KeyboardInterrupt)):
        write_files({"a.csv": b"new"})
    assert (path.read_text(), os.listdir()) == ("old", ["a.csv"])


def test_a_table_without_decimals_takes_its_companions_mark(write):
    assert cli("solve", FAULTS / "comma-in-one-table.csv", "-o", "b.csv").exit_code == 0
    assert "Stadt;;7,5;1" in Path("b.nodes.csv").read_text()


def test_a_number_past_the_digit_limit_is_refused_plainly(write):
    done = cli(
        "solve",
        write("a.csv", "from,to,lower,upper\na,b,1e399,\na,b,1e-399,\nb,a,,1\n"),
        "--lower-penalty",
        "9",
        "-o",
        "b.csv",
    )
    assert (done.exit_code, "400 digits" in done.stderr, "bug" in done.stderr) == (2, True, False)


def test_a_repair_that_would_not_fit_is_withheld(write, monkeypatch):
    monkeypatch.setattr(netfix.Network, "_spent_negative_amount", lambda *given: [])
    done = cli("solve", FAULTS / "negative-root.yaml", "-o", "b.yaml")
    assert (done.exit_code, "does not fit" in done.stderr, os.listdir()) == (2, True, [])


STYLES = {
    "json": str,
    "yaml": str,
    "min": str,
    "tsv": str,
    "csv": lambda text: text.replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("extension", STYLES)
def test_a_written_repair_passes_check_in_every_format_and_style(write, tmp_path, extension):
    written = 0
    for seed in range(60):
        spec = generate.network(seed, fractions=True) if seed % 2 else generate.tree(seed, fractions=True)
        if "tree" in spec and seed % 4 and not spec["tree"].keys() & {"supply_min", "supply_max"}:
            spec["tree"] |= {"supply": -seed % 7 - 7, "penalty": 0}
        kind = {"min": "dimacs", "tsv": "csv"}.get(extension, extension)
        contents = convert(netfix.load(generate.save(spec, tmp_path)), {}, named(kind), f".{extension}").contents
        for name, content in zip((f"{seed}.{extension}", f"{seed}.nodes.{extension}"), contents, strict=False):
            write(name, STYLES[extension](content.decode()))
        done = cli("solve", f"{seed}.{extension}", "--in-place", "-q")
        assert done.exit_code < 2, done.stderr
        if not done.exit_code:
            written += 1
            assert netfix.check(f"{seed}.{extension}").status == "feasible"
    assert written > 20
