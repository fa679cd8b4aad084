"""Files as people save them."""

import random
from fractions import Fraction

import pytest
import yaml

import netfix
from netfix.base import limits, tuning, vectors
from netfix.formats.yaml import nodes as yaml_nodes
from netfix.formats.yaml.loader import PythonLoader
from tests.bench.networks import as_dimacs, network_csv
from tests.conftest import TEXT_SAMPLES

CLEAN = "from,to,lower,upper\nwell,Zürich,1250.5,\nZürich,town,0,40\n"
YAML = "arcs:\n  - {from: well, to: Zürich, lower: 1250.5}\n  - {from: Zürich, to: town, upper: 40}\n"
FORMS = {
    "bom": ("a.csv", CLEAN.encode("utf-8-sig")),
    "utf16": ("a.csv", CLEAN.replace(",", "\t").encode("utf-16")),
    "utf16 unmarked": ("a.csv", CLEAN.encode("utf-16-be")),
    "cp1252": ("a.csv", CLEAN.encode("cp1252")),
    "cr": ("a.csv", CLEAN.replace("\n", "\r")),
    "decomposed": ("a.csv", CLEAN.replace("ü", "u\u0308", 1)),
    "excel": (
        "a.csv",
        "sep=;\r\nPlan;;;\r\n;;;\r\nSource;Target;Min;Capacity (MW);\r\n"
        "well;Zürich;1.250,5;;\r\n;;;;\r\nZürich;town;0;40;\r\n",
    ),
    "grouped": (
        "a.csv",
        '# say "hi\nStartNode, EndNode, LowerBound, ub\nwell, Zürich, "1,250.5",\n#x,y,9,1\nZürich,town,0,4e1\n',
    ),
    "no extension": ("a", CLEAN),
    "yaml without extension": ("a.txt", YAML),
    "yaml keys": ("a.yaml", YAML.replace("arcs", "Arcs").replace("upper: 40", "UPPER: 40, Upper-Penalty: 1")),
    "yaml merge": (
        "a.yaml",
        "x-pipe: &pipe {upper: 40, lower: 3}\n" + YAML.replace("upper: 40", "<<: *pipe, lower: 0"),
    ),
    "json": (
        "a.json",
        '{\n\t"arcs":[{"from":"well","to":"Z\\u00fcrich","lower":1250.5,"upper":null},'
        '{"from":"Zürich","to":"town","upper":40}]}',
    ),
}
ERRORS = [
    ("a.csv", "from,to,uper\na,b,1\n", 'a.csv:1: .*"uper".*"upper"'),
    ("a.csv", "from,to,cap,max\na,b,1,2\n", "both stand for upper"),
    ("a.csv", "a,b,1\nb,c,2\n", "no header"),
    ("a.csv", "from,to,upper\na,b,-1\n", "a.csv:2: .*--unlimited -1"),
    ("a.csv", "from,to,gain\na,b,1\nb,c,0\n", "a.csv:3: .*nothing arrive"),
    ("a.csv", "from,to,commodity\na,b,oil\na,b,gas\n", "2 commodities"),
    ("a.csv", "from;to;upper\na;b;1,250\n", "--decimal"),
    ("a.csv", "from;to;upper\na;b;1,5\nb;c;2.5\n", "decimal comma.*point"),
    ("a.csv", "from,to,upper\na,b,1,5\n", "a.csv:2: the row has 4 cells"),
    ("a.csv", 'from,to,upper\n"a,b,1\nb,c,2\n', "a.csv:2: a quote"),
    ("a.csv", "from,to,upper\na,b,1\nTotal,,1\n", 'a.csv:3: the arc has no "to"'),
    ("a.csv", "from,to,lower,upper\na,b,1,2\nb,c", "a.csv:3: .*middle of a row"),
    ("a.csv", "from,to,upper,max_upper\na,b,5,4\n", "max_upper is 4"),
    ("a.csv", "node,parent\nr,\na,b\nb,a\n", 'cycle: "[ab]" -> "[ab]"'),
    ("a.csv", "from,to,upper\na,b,1e999999999\n", "exponent"),
    ("a.csv", f"from,to,upper\na,b,{'9' * 5000}\n", "digits"),
    ("a.csv", "from,to,upper\n" + "".join(f"a,b,1/{10**9 + k}\n" for k in range(200)), "common denominator"),
    ("a.csv", b"PK\x03\x04", "workbook is damaged"),
    ("a.yaml", "arcs:\n  - {from: a, to: b, capacity: 1}\n", 'a.yaml:2: .*did you mean "upper"'),
    ("a.yaml", "arcs:\n  - {from: a, to: b, upper: 1, Upper: 2}\n", "repeated"),
    ("a.yaml", "arcs: !!python/object/apply:os.getcwd []\n", "tag"),
    ("a.yaml", "nodes: {a: {supply: 1, supply_max: 2}}\narcs: []\n", "both supply and supply_max"),
    ("a.yaml", "tree: &t {name: a, children: [*t]}\n", "cycle"),
    ("a.yaml", "arcs: " + "[  " * 6000, "deeper"),
    (
        "a.yaml",
        "x-0: &a0 [1, 1]\n" + "".join(f"x-{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(40)),
        "aliases expand",
    ),
    ("a.min", "p min 2 2\na 1 2 0 5 1\n", "declares 2"),
    ("a.min", "p min 2 1\na 1 3 0 5 1\n", 'a.min:2: the node "3"'),
    ("a.min", "p min 2 1\na 1 2 0 -7 1\n", "--unlimited -7"),
    ("a.min", "p asn 2 1\n", "assignment"),
    ("a.min", "p min 999999999999 0\n", "limit"),
    ("a.max", "p max 3 2\nn 1 s\nn 3 t\na 1 2 7\na 2 3 5\n", "maximum flow is 5.*--require"),
]


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_result(write, form):
    result = netfix.check(write(*FORMS[form]))
    assert (result.shortfall, result.bottlenecks[0].nodes) == (Fraction(2421, 2), ["Zürich"])


@pytest.mark.parametrize("sample", TEXT_SAMPLES, ids=lambda path: path.name)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_samples_saved_again(write, sample, encoding, newline):
    again = netfix.repair(write("copy", sample.read_text().replace("\n", newline).encode(encoding)))
    original = netfix.repair(sample)
    assert (again.status, again.penalty, again.flows) == (original.status, original.penalty, original.flows)
    assert [change.line for change in again.changes] == [change.line for change in original.changes]


@pytest.mark.parametrize(("name", "text", "message"), ERRORS, ids=[error[2] for error in ERRORS])
def test_errors_name_the_place_and_the_remedy(write, name, text, message):
    with pytest.raises(netfix.InputError, match=f"(?s){message}") as caught:
        netfix.check(write(name, text))
    assert "hint: " in str(caught.value)


def test_twenty_errors_at_once(write):
    with pytest.raises(netfix.InputError) as caught:
        netfix.load(write("a.yaml", "arcs:\n" + "- {from: a, to: b, upper: x}\n" * 30))
    assert str(caught.value).count("hint:") == 20


def test_the_size_limit(write, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(netfix.InputError, match="larger than the limit"):
        netfix.load(write("a.csv", CLEAN))


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("a.csv", "from,to\nПромысел,Город\n".encode("cp1251"), "cp1251"),
        ("a.csv", "from,to\nNew York,x\nnew  york,x\n", "case or spacing"),
        ("a.csv", "from,to\na,b\n#b,c\n", "starting with #"),
        ("a.min", "c\n\np\t9 1\na 1 2 0 1.5 1\nn 1 1\nc end\na 1 2 0 1 1\n", "2 arcs"),
    ],
)
def test_doubts_are_warned_of(write, name, text, warning):
    assert warning in netfix.check(write(name, text)).warnings[0]


def test_options_settle_what_a_file_cannot_tell(write):
    write("a.nodes.csv", ";Need\na;-1,250\nb;1,250\n")
    path = write("a.csv", "from;to;upper;gain\na;b;1;0.5\nb;a;999;1\n")
    options = {"column": {"demand": "need"}, "ignore_column": "gain", "unlimited": 999}
    assert [netfix.check(path, decimal=mark, **options).shortfall for mark in ("comma", "point")] == [
        Fraction(1, 4),
        1249,
    ]


@pytest.mark.parametrize("loader", [PythonLoader, yaml_nodes._LOADER])
def test_yaml_names_stay_text_and_numbers_exact(write, monkeypatch, loader):
    monkeypatch.setattr(yaml_nodes, "_LOADER", loader)
    text = (
        "arcs:\n- {from: NO, to: 010, lower: 0.30000000000000000001}\n- {from: 010, "
        "to: 1:30, upper: 0.3}\n- {from: 1:30, to: off}\n"
    )
    network = netfix.load(write("a.yaml", text))
    assert network.names == ["NO", "010", "1:30", "off"]
    assert netfix.check(network).shortfall == Fraction(1, 10**20)


@pytest.mark.parametrize(
    "text", [YAML, "[" * 300 + "a: 1" + "]" * 300, "a: 1\nb\nc: 2", "{" + "k" * 2000 + ": 1}"], ids=len
)
def test_the_python_loader_parses_as_pyyaml_does(text):
    def events(loader):
        try:
            return list(map(repr, yaml.parse(text, loader)))
        except yaml.YAMLError as error:
            return str(error)

    assert events(PythonLoader) == events(yaml.BaseLoader)


def test_a_tree_nested_deeper_than_libyaml_may_go(write):
    text = "tree: " + "".join(f"{{name: n{depth}, children: [" for depth in range(700))
    assert netfix.repair(write("t.yaml", text + "{name: leaf, lower: 9, upper: 5}" + "]}" * 700)).penalty == 4


def test_json_escapes_of_emoji(write):
    assert netfix.load(write("a.json", '{"arcs": [{"from": "\\ud83d\\ude00", "to": "b"}]}')).names[0] == "😀"


def mutated(data, rng):
    at = rng.randrange(len(data))
    noise = rng.choice(
        [b"", b",", b'"', b"\n", b"\r", b" ", b"#", b"-", b"\xff", b"{", b"*a", b"&a ", b": ", b"0", b"\t", b"c", b"'"]
    )
    return data[:at] + noise + data[at + rng.choice([0, 0, 1, 1, 7]) :]


def test_mutated_files_give_an_answer_or_a_clear_error(write):
    rng, outcomes = random.Random(1), set()
    for sample in TEXT_SAMPLES * 120:
        try:
            outcomes.add(netfix.repair(write(sample.name, mutated(mutated(sample.read_bytes(), rng), rng))).status)
        except netfix.InputError:
            outcomes.add("error")
    assert outcomes == {"feasible", "repaired", "unrepairable", "error"}


def described(path):
    try:
        network = netfix.load(path)
    except netfix.InputError as error:
        return str(error)
    columns = {key: column.tolist() for key, column in network.arcs.columns.items()}
    lines = [network.arcs.place(row, "upper") for row in range(network.arcs.size)]
    return (
        network.names,
        network.tails.tolist(),
        network.heads.tolist(),
        columns,
        lines,
        network.doubts,
        network.notes,
    )


@pytest.mark.parametrize("name", ["a.csv", "quoted.csv", "a.min"])
def test_the_quick_path_reads_what_the_careful_one_does(write, monkeypatch, name):
    table, rng = "\n".join(network_csv("grid", 30, "local").split("\n")[:14]) + "\n", random.Random(2)
    texts = {
        "a.csv": table,
        "a.min": as_dimacs(table),
        "quoted.csv": table.replace("n1,", '"a long name, né",').replace("n2,", '"né 2",'),
    }
    original = texts[name].replace(", né", " né").encode()
    monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", 0)
    assert vectors.is_compiled(netfix.load(write(name, original)).tails)
    for _ in range(500):
        path = write(name, mutated(original, rng))
        monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", 0)
        by_quick = described(path)
        monkeypatch.setattr(tuning, "QUICK_READ_CHARACTERS", 10**9)
        assert by_quick == described(path)
