"""`batch` and `--out-dir`: what is redone, and what is refused before the first write."""

import csv
import gzip
import hashlib
import json
import os
from pathlib import Path

import pytest

import netfix
from tests.conftest import ROOT, cli

ARCS, NODES = "from,to,upper\na,b,3\n", "node,supply,demand\na,5,\nb,,5\n"
YAML = "nodes: {a: {supply: 5}, b: {demand: 5}}\narcs: [{from: a, to: b, upper: 3}]\n"
MAP = "nodes: {a: {supply: %d}, b: {demand: %d}}\ntables: [{file: %s, columns: {from: mill, to: shop, upper: most}}]\n"
LANES = "mill,shop,most\na,b,3\n"
MODEL = "Minimize\n cost: x\nSubject To\n need: x >= 5\n have: x <= 3\nEnd\n"


def batch(*options):
    """The names of the files that were solved, and each file's penalty or status."""
    done = cli("batch", "in", "out", *options)
    assert done.exit_code == 0, done.stderr
    with open("out/summary.csv", newline="") as stream:
        rows = {Path(row["file"]).name: row["penalty"] or row["status"] for row in csv.DictReader(stream)}
    return {Path(line).name for line in done.stdout.splitlines() if line.startswith("solve ")}, rows


def all_files():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def refused(*arguments):
    before, done = all_files(), cli(*arguments)
    assert (done.exit_code, all_files()) == (2, before)
    return done.stderr


def test_a_batch_goes_by_content_and_options(write):
    write("in/n.csv", ARCS), write("in/y.yaml", YAML)
    table = write("in/n.nodes.csv", NODES)
    assert batch() == ({"n.csv", "y.yaml"}, {"n.csv": "2", "y.yaml": "2"})
    os.utime(table, (2**32, 2**32))
    assert batch("--jobs", "1")[0] == set()
    table.write_text(NODES.replace("5", "9"))
    os.utime(table, (1, 1))
    assert batch() == ({"n.csv"}, {"n.csv": "6", "y.yaml": "2"})
    assert batch("--upper-penalty", "2") == ({"n.csv", "y.yaml"}, {"n.csv": "12", "y.yaml": "4"})
    table.unlink()
    assert batch("--upper-penalty", "2") == ({"n.csv"}, {"n.csv": "0", "y.yaml": "4"})
    assert not Path("out/n.nodes.csv").exists()


@pytest.mark.parametrize("lost", ["y.yaml", "y.yaml.result.json", ".netfix-batch"])
@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_text('{"y.yaml": [1, 2]}')])
def test_a_lost_or_damaged_output_is_made_again(write, lost, damage):
    write("in/y.yaml", YAML)
    batch()
    before = all_files()
    damage(Path("out", lost))
    assert (batch()[0], all_files()) == ({"y.yaml"}, before)


def test_a_batch_removes_only_what_it_wrote(write):
    write("in/n.csv", ARCS), write("out/n.nodes.csv", "mine")
    done = cli("batch", "in", "out")
    assert (done.exit_code, Path("out/n.nodes.csv").read_text()) == (2, "mine")


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("name", ["n.csv", "n.nodes.csv"])
@pytest.mark.parametrize("command", [("batch", "in", "out"), ("solve", "in/a.yaml", "in/n.csv", "--out-dir", "out")])
def test_an_input_that_is_a_link_into_the_output_folder_is_kept(write, link, name, command):
    write("in/a.yaml", YAML), write("in/n.csv", ARCS), write("in/n.nodes.csv", NODES)
    os.renames(f"in/{name}", f"out/{name}")
    link(os.path.abspath(f"out/{name}"), f"in/{name}")
    assert "this is an input" in refused(*command)


def test_two_inputs_may_not_write_one_file(write):
    write("in/a.yaml", YAML), write("in/n.csv", ARCS), write("in/n.nodes.csv", NODES)
    write("in/n.xlsx", (ROOT / "samples/depots.xlsx").read_bytes())
    for command in (("batch", "in", "out"), ("solve", "in/a.yaml", "in/n.csv", "in/n.xlsx", "--out-dir", "out")):
        assert "n.nodes.csv: this file would be written for both" in refused(*command)
    os.renames("in/n.xlsx", "other/n.xlsx")
    assert "would be read as the node table" in refused("solve", "in/n.csv", "other/n.xlsx", "--out-dir", "out")
    write("in/summary.csv", ARCS)
    assert "summary.csv: this file would be written for both" in refused("batch", "in", "out")


def test_only_node_tables_are_passed_over(write):
    write("in/grid.nodes.yaml", YAML), write("in/lone.nodes.csv", NODES)
    assert batch()[1] == {"grid.nodes.yaml": "2"}
    assert "lone.nodes.csv is named as a node table" in cli("batch", "in", "out").stderr


def test_a_named_node_table_is_no_network(write):
    write("in/n.csv", ARCS), write("in/towns.csv", NODES)
    assert batch("--nodes", "./in/towns.csv") == ({"n.csv"}, {"n.csv": "2"})
    write("in/towns.csv", NODES.replace("5", "9"))
    assert batch("--nodes", "./in/towns.csv") == ({"n.csv"}, {"n.csv": "6"})


def test_a_batch_takes_models(write):
    write("in/a.lp", MODEL), write("in/b.lp.gz", gzip.compress(MODEL.encode()))
    assert batch()[1] == {"a.lp": "2", "b.lp.gz": "2"}
    assert gzip.decompress(Path("out/b.lp.gz").read_bytes()) == Path("out/a.lp").read_bytes() != MODEL.encode()


@pytest.mark.parametrize("table", ["lanes.csv", "data/lanes.csv"])
def test_a_batch_follows_a_map_s_files(write, table):
    write("in/plan.yaml", MAP % (5, 5, table)), write(f"in/{table}", LANES)
    assert batch() == ({"plan.yaml"}, {"plan.yaml": "2"})
    assert (batch()[0], Path("out", table).read_text()) == (set(), LANES.replace("3", "5"))
    write(f"in/{table}", LANES.replace("3", "1"))
    assert batch() == ({"plan.yaml"}, {"plan.yaml": "4"})
    assert "this is an input" in refused("solve", "in/plan.yaml", "--flows", f"in/{table}")


def test_maps_that_share_a_table_get_a_folder_each(write):
    write("in/lanes.csv", LANES)
    for name, amount in (("low", 5), ("high", 9)):
        write(f"in/{name}.yaml", MAP % (amount, amount, "lanes.csv"))
    assert batch()[1] == {"high.yaml": "6", "low.yaml": "2"}
    assert [Path(f"out/{name}/lanes.csv").read_text()[-2] for name in ("low", "high")] == ["5", "9"]
    assert cli("check", "out/low/low.yaml", "out/high/high.yaml").exit_code == 0


def test_the_version_names_the_extras(monkeypatch):
    monkeypatch.setattr("netfix.base.errors.find_spec", lambda name: name != "highspy")
    version, fast, excel = cli("--version").stdout.splitlines()
    assert version.startswith("netfix ") and fast.startswith("fast extra: lacks highspy; run ")
    assert excel == "excel extra: installed"


STUCK = "from,to,lower,upper,lower_penalty,upper_penalty\na,b,9,5,fixed,fixed\n"


@pytest.mark.parametrize("name", ["n.csv", "n.csv.error.json"])
@pytest.mark.parametrize("mark", [".options", "other"])
def test_a_batch_never_removes_a_file_of_the_user_s(write, name, mark):
    write(f"out/{mark}", "")
    mine = write(f"out/{name}", "mine")
    for lower in "987":
        write("in/n.csv", STUCK.replace("9", lower))
        done = cli("batch", "in", "out")
        assert (done.exit_code, mine.read_text(), f"{name} is not from this run" in done.stderr) == (0, "mine", True)
    assert batch() == (set(), {"n.csv": "unrepairable"})


@pytest.mark.parametrize(
    ("touch", "stays"),
    [(Path.touch, False), (lambda path: path.write_text("edited"), True), (lambda path: path.chmod(0o444), True)],
)
def test_an_outdated_repair_goes_unless_it_was_edited_or_protected(write, touch, stays):
    write("in/n.csv", STUCK.replace("fixed", "1"))
    batch()
    touch(Path("out/n.csv"))
    write("in/n.csv", STUCK)
    assert (batch()[1], Path("out/n.csv").exists()) == ({"n.csv": "unrepairable"}, stays)


@pytest.mark.parametrize("name", ["n.csv", "n.nodes.csv", "n.csv.result.json"])
def test_a_batch_replaces_no_protected_file(write, name):
    write("in/n.csv", ARCS), write("in/n.nodes.csv", NODES)
    batch()
    path = Path("out", name)
    before = path.read_bytes()
    path.chmod(0o444)
    write("in/n.nodes.csv", NODES.replace("5", "9"))
    done = cli("batch", "in", "out")
    assert (done.exit_code, "write-protected" in done.stderr, path.read_bytes()) == (2, True, before)
    assert Path("out/n.csv").exists() == Path("out/n.nodes.csv").exists()
    assert [line.split(",")[1] for line in Path("out/summary.csv").read_text().splitlines()] == ["status", "error"]
    path.chmod(0o644)
    assert (batch(), Path("out/n.csv.error.json").exists()) == (({"n.csv"}, {"n.csv": "6"}), False)


def test_the_record_of_an_earlier_version_shows_what_may_be_removed(write):
    write("in/n.csv", STUCK)
    old = write("out/n.csv", "an old repair")
    write("out/.netfix-batch", json.dumps({"n.csv": ["0f", {"n.csv": hashlib.sha256(old.read_bytes()).hexdigest()}]}))
    assert (batch()[1], old.exists()) == ({"n.csv": "unrepairable"}, False)


def test_saving_a_result_removes_only_a_saved_error(write):
    write("y.yaml", "arcs: 5")
    cli("check", "y.yaml", "--out-dir", "out")
    assert os.listdir("out") == ["y.yaml.error.json"]
    write("y.yaml", YAML)
    cli("check", "y.yaml", "--out-dir", "out")
    assert os.listdir("out") == ["y.yaml.result.json"]
    mine = write("out/y.yaml.error.json", "mine")
    assert (cli("check", "y.yaml", "--out-dir", "out").exit_code, mine.read_text()) == (1, "mine")


@pytest.fixture
def versions(write):
    """Two maps, each with a table of its own, and a table of arcs with a node table."""
    for folder, most in (("in", "3"), ("old", "8")):
        write(f"{folder}/{folder}.yaml", MAP % (5, 5, "lanes.csv"))
        write(f"{folder}/lanes.csv", LANES.replace("3", most))
    write("old/n.csv", ARCS.replace("3", "8")), write("old/n.nodes.csv", NODES)


@pytest.mark.parametrize(("old", "table"), [("old/old.yaml", "old/lanes.csv"), ("old/n.csv", "old/n.nodes.csv")])
def test_the_tables_of_the_earlier_version_are_inputs(versions, old, table):
    for option in ("-o", "--flows", "--html"):
        assert "this is an input" in refused("solve", "in/in.yaml", "--since", old, option, table)
    before = all_files()
    for since in (old, netfix.load(old)):
        for path in (old, table):
            with pytest.raises(netfix.InputError, match="this is an input"):
                netfix.repair("in/in.yaml", since=since).save(path)
    assert all_files() == before
    assert batch("--since", old) == ({"in.yaml"}, {"in.yaml": "2"})
    assert batch("--since", old)[0] == set()
    Path(table).write_text(Path(table).read_text() + "\n")
    assert batch("--since", old)[0] == {"in.yaml"}


def test_no_folder_of_repairs_overwrites_the_earlier_version(versions):
    assert "this is an input" in refused("solve", "in/in.yaml", "--since", "old/old.yaml", "--out-dir", "old")
    assert "this is an input" in refused("batch", "in", "old", "--since", "old/old.yaml")


def test_the_tables_of_a_piped_map_are_inputs(versions):
    before = all_files()
    done = cli("solve", "in/in.yaml", "--since", "-", "--flows", "old/lanes.csv", stdin=MAP % (5, 5, "old/lanes.csv"))
    assert (done.exit_code, "this is an input" in done.stderr, all_files()) == (2, True, before)
