"""Results that reach `verify` in another form than this version writes."""

import json
from decimal import Decimal

import networkx as nx
import pytest

import netfix


@pytest.mark.parametrize("upper", ["0.30000000000000004", "0.30000000000000000001", "1e-20"])
def test_a_result_that_floats_have_cut_is_not_called_wrong(write, upper):
    path = write("a.csv", f"from,to,lower,upper\na,b,1,{upper}\n")
    text = netfix.repair(path).to_json()
    assert netfix.verify(path, json.loads(text, parse_float=Decimal))
    with pytest.raises(netfix.InputError, match="parsed to floats"):
        netfix.verify(path, json.loads(text))


def test_short_floats_are_judged(write):
    path = write("a.csv", "from,to,lower,upper\na,b,1,0.3\n")
    parsed = json.loads(netfix.repair(path).to_json())
    assert netfix.verify(path, parsed)
    assert not netfix.verify(path, parsed | {"penalty": 0.6})


def test_a_result_that_took_a_multigraph_s_keys_for_ids_still_holds(write):
    graph = nx.MultiDiGraph([("a", "b", {"capacity": 3})])
    graph.add_nodes_from([("a", {"demand": -5}), ("b", {"demand": 5})])
    nx.write_graphml(graph, "a.graphml")
    text = netfix.repair("a.graphml").to_json().replace('"id":null,', "")
    assert netfix.verify("a.graphml", json.loads(text.replace('"arc":1,', '"arc":1,"id":"0",')))
    assert not netfix.verify("a.graphml", json.loads(text.replace('"arc":1,', '"arc":1,"id":"7",')))
