"""Graph files as their specifications allow, and as networkx, igraph and Gephi write them."""

import json
from pathlib import Path

import networkx as nx
import pytest

import netfix
from tests.formats.test_graph_files import WRITERS


def pipes(kind=nx.DiGraph, names=("well", "pump", "town"), last=6, **own):
    graph = kind(**own)
    graph.add_nodes_from([(names[0], {"demand": -10}), (names[1], {}), (names[2], {"demand": 10})])
    graph.add_edges_from([(names[0], names[1], {"capacity": 20}), (names[1], names[2], {"capacity": last})])
    return graph


def graphml(edges, keys="", nodes=None):
    nodes = nodes or '<node id="a"><data key="d">-5</data></node><node id="b"><data key="d">5</data></node>'
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<key id="c" for="edge" attr.name="capacity" attr.type="int"><default>3</default></key>'
        f'<key id="d" for="node" attr.name="demand" attr.type="int"/>{keys}'
        f'<graph edgedefault="directed">{nodes}{edges}</graph></graphml>'
    )


@pytest.mark.parametrize("kind", WRITERS)
def test_a_multigraph_s_keys_are_no_arc_ids(write, kind):
    WRITERS[kind][0](pipes(nx.MultiDiGraph, (0, 1, 2)), "net")
    result = netfix.repair("net", price={"0": 7})
    assert (result.penalty, result.changes[0].id) == (4, None)


def test_distinct_edge_ids_still_name_arcs(write):
    path = write("a.graphml", graphml('<edge id="main" source="a" target="b"/>'))
    assert netfix.repair(path, price={"main": 7}).penalty == 14


@pytest.mark.parametrize("kind", [*WRITERS, "object"])
def test_nan_is_not_stated(write, kind):
    graph = pipes(last=6.0)
    graph.edges["well", "pump"]["capacity"] = graph.nodes["pump"]["demand"] = float("nan")
    if kind != "object":
        WRITERS[kind][0](graph, "net")
    result = netfix.repair(graph if kind == "object" else "net", strict=True)
    assert (result.penalty, 'NaN under "capacity"' in result.report()) == (4, True)


@pytest.mark.parametrize(
    ("label", "name"),
    [("oil&region", "oil&region"), ("a&notes;", "a&notes;"), ("&#233;&#xe9;&eacute;&amp;lt;", "ééé&lt;")],
)
def test_gml_decodes_only_whole_entities(write, label, name):
    path = write("a.gml", f'graph [ directed 1 node [ id 0 label "{label}" demand -5 ] ]')
    assert netfix.check(path).bottlenecks[0].nodes == [name]


@pytest.mark.parametrize(
    ("head", "second", "shortfall"),
    [
        ({"multigraph": False, "directed": True}, {}, None),
        ({"multigraph": False}, {"source": "b", "target": "a"}, None),
        ({"multigraph": True, "directed": True}, {"key": 0}, None),
        ({"multigraph": False, "directed": True}, {"source": "b", "target": "a"}, 2),
        ({"multigraph": True, "directed": True}, {"key": 1}, 0),
        ({"directed": True}, {}, 0),
    ],
)
def test_an_edge_that_networkx_would_merge_is_refused(write, head, second, shortfall):
    edge = {"source": "a", "target": "b", "capacity": 3}
    data = head | {"nodes": [{"id": "a", "demand": -5}, {"id": "b", "demand": 5}]}
    data["edges"] = [edge | {"key": 0}, edge | second]
    path = write("a.json", json.dumps(data))
    assert (nx.node_link_graph(data, edges="edges").number_of_edges() == 1) == (shortfall is None)
    if shortfall is None:
        with pytest.raises(netfix.InputError, match="is repeated"):
            netfix.check(path)
    else:
        assert netfix.check(path).shortfall == shortfall


def test_gephi_s_mixed_gml_gives_each_edge_its_direction(write):
    text = 'graph [ Creator "Gephi" directed 1 node [ id 0 demand "-5" ] node [ id 1 demand "5" ]'
    text += ' edge [ id 0 source 1 target 0 value 1.0 directed {} capacity "9.0" ]'
    text += " edge [ id 1 source 0 target 1 directed 1 capacity 1 ] ]"
    assert [netfix.check(write("a.gml", text.format(flag)), strict=True).shortfall for flag in "01"] == [0, 4]


@pytest.mark.parametrize("attribute", ["name", "label"])
@pytest.mark.parametrize("kind", WRITERS)
def test_names_and_labels_serve_in_options(write, kind, attribute):
    if (kind, attribute) == ("gml", "label"):
        pytest.skip("a label is the node's own name in GML")
    graph = nx.DiGraph([("n0", "n1", {"capacity": 3})])
    for node, name in zip(graph, ("well", "town"), strict=True):
        graph.nodes[node].update({attribute: name, "r": 0, "g": 0, "b": 0})
    WRITERS[kind][0](graph, "net")
    result = netfix.repair("net", source="well", sink="town", require=5, price={"well->t*": 7})
    assert (result.penalty, result.changes[0].edge) == (14, ("n0", "n1"))
    assert netfix.verify("net", write("result.json", result.to_json()))


def test_a_shared_label_cannot_be_the_source(write):
    path = write("a.gml", 'graph [ node [ id 0 label "x" ] node [ id 1 label "x" ] node [ id 2 label "y" ] ]')
    with pytest.raises(netfix.InputError, match='several nodes are called "x"'):
        netfix.check(path, source="x", sink="y", require=1)
    assert netfix.check(path, source="0", sink="y", require=1).shortfall == 1


@pytest.mark.parametrize("kind", [*WRITERS, "object"])
def test_a_graph_s_own_attributes_are_accounted_for(write, kind):
    def source(**own):
        graph = pipes(name="Pipes", **own)
        if kind != "object":
            WRITERS[kind][0](graph, "net")
        return graph if kind == "object" else "net"

    report = netfix.check(source(year=2024, max_degree=2), strict=True).report(width=200)
    assert "of the graph that netfix does not use" in report and '"year"' in report and '"max_degree"' in report
    with pytest.raises(netfix.InputError, match='"demands" looks like'):
        netfix.check(source(demands=9 if kind == "graphml" else {"well": {"town": 9}}), strict=True)


def test_numbers_outside_graphml_s_data_are_doubted(write):
    with pytest.raises(netfix.InputError, match=r"capacity \(in <edge>\)"):
        netfix.check(write("a.graphml", graphml('<edge source="a" target="b" capacity="9"/>')), strict=True)
    # networkx does not apply a default, but keeps it on the graph.
    with pytest.raises(netfix.InputError, match="edge_default"):
        netfix.check(nx.read_graphml("a.graphml"), strict=True)


@pytest.mark.parametrize("periods", [["Dec 30, 2024", "Jan 6, 2025"], ["[a], 'b'"]])
@pytest.mark.parametrize("kind", WRITERS)
def test_period_labels_keep_their_commas(write, kind, periods):
    WRITERS[kind][0](pipes(periods=str(periods) if kind == "graphml" else periods), "net")
    result = netfix.repair("net")
    assert (result.periods, result.penalty) == (periods, 4 * len(periods))
    result.save(in_place=True)
    assert netfix.check("net").status == "feasible"


@pytest.mark.parametrize(
    "content",
    [
        '<data key="c">4<!-- was 40 --></data>',
        '<data key="c"> <!-- 4 --> 0<!-- and -->4 </data>',
        '<data key="c"><![CDATA[4]]><?note 4?></data>',
        '<data key="c">&#52;</data>',
        '<data key="c"/>',
        '<data key="c"> </data >',
        "<desc>old</desc>",
        "",
    ],
)
def test_any_form_of_data_can_be_repaired(write, content):
    netfix.repair(write("a.graphml", graphml(f'<edge source="a" target="b">{content}</edge>'))).save("b.graphml")
    text = Path("b.graphml").read_text()
    assert nx.read_graphml("b.graphml").edges["a", "b"]["capacity"] == 5
    assert text.count("<!--") == content.count("<!--") and "</data><desc>" not in text


@pytest.mark.parametrize(
    ("demands", "declared"), [(("5.5", "16/3"), "string"), (("5.5", "6"), "double"), (("5000000000", "6"), "long")]
)
def test_a_key_gets_one_type_that_holds_all_its_repairs(write, demands, declared):
    nodes = edges = ""
    for at, demand in enumerate(demands):
        nodes += f'<node id="a{at}"><data key="d">-{demand}</data></node>'
        nodes += f'<node id="b{at}"><data key="d">{demand}</data></node>'
        edges += f'<edge source="a{at}" target="b{at}"/>'
    netfix.repair(write("a.graphml", graphml(edges, nodes=nodes))).save("b.graphml")
    assert f'"capacity" attr.type="{declared}"' in Path("b.graphml").read_text()
    assert netfix.check("b.graphml").status == "feasible"


@pytest.mark.parametrize("kind", ["graphml", "gml"])
def test_igraph_reads_its_own_file_repaired(write, kind):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([(0, 1), (1, 2)], directed=True)
    graph.vs["name"], graph.es["capacity"] = ["well", "pump", "town"], [float("nan"), 2.5]
    graph.write(f"a.{kind}")
    result = netfix.repair(f"a.{kind}", source="well", sink="town", require=4, price={"pump->town": 2}, strict=True)
    result.save(f"b.{kind}")
    assert (result.penalty, igraph.read(f"b.{kind}").es["capacity"][1]) == (3, 4)
