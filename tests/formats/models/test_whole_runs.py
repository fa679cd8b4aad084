"""From a library's model or a network to a repaired file."""

import csv
import gzip
import random
from pathlib import Path

import pytest

import netfix
from netfix.formats.writing import written_for
from tests import generate
from tests.bench.models import KINDS, highs_penalty, model_lp
from tests.conftest import ROOT, cli, needs_fast
from tests.formats.models.random_models import highs_with

SUPPLY = {"North Mill": 40, "South-Mill": 30}
DEMAND = {"Ayr": 25, "Bath": 35, "Cork": 30}
LANES = [(mill, shop) for mill in SUPPLY for shop in DEMAND]
NETWORKS = [path for path in sorted((ROOT / "samples").iterdir()) if path.suffix != ".lp"]


def in_pulp():
    pulp = pytest.importorskip("pulp")
    problem = pulp.LpProblem("ship")
    ship = getattr(problem, "add_variable_dicts", pulp.LpVariable.dicts)("ship", LANES, 0, 20)
    problem += pulp.lpSum(ship.values()) + 7
    for mill, most in SUPPLY.items():
        problem += pulp.lpSum(ship[mill, shop] for shop in DEMAND) <= most, f"supply {mill}"
    for shop, least in DEMAND.items():
        problem += pulp.lpSum(ship[mill, shop] for mill in SUPPLY) >= least, f"demand {shop}"
    return problem, lambda path: problem.writeLP(path) if path.endswith(".lp") else problem.writeMPS(path)


def in_pyomo():
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.ship = pyomo.Var(LANES, bounds=(0, 20))
    model.cost = pyomo.Objective(expr=sum(model.ship.values()) + 7)
    model.supply = pyomo.Constraint(list(SUPPLY), rule=lambda m, mill: (5, sum(m.ship[mill, :]), SUPPLY[mill]))
    model.demand = pyomo.Constraint(list(DEMAND), rule=lambda m, shop: sum(m.ship[:, shop]) == DEMAND[shop])
    return model, lambda path: model.write(path, io_options={"symbolic_solver_labels": True})


def in_gurobi():
    gurobi = pytest.importorskip("gurobipy")
    model = gurobi.Model()
    ship = model.addVars(LANES, ub=20, name="ship")
    model.setObjective(ship.sum() + 7)
    model.addConstrs((ship.sum(mill, "*") <= SUPPLY[mill] for mill in SUPPLY), "supply")
    model.addConstrs((ship.sum("*", shop) >= DEMAND[shop] for shop in DEMAND), "demand")
    return model, model.write


def is_feasible_to_highs(path):
    highs = highs_with(path)
    highs.run()
    return highs.modelStatusToString(highs.getModelStatus()) == "Optimal"


@pytest.mark.parametrize("build", [in_pulp, in_pyomo, in_gurobi])
def test_an_object_is_repaired_in_its_own_names(write, build):
    problem, _ = build()
    result = netfix.repair(problem, lock="demand*", min_cost=True)
    assert (result.penalty, result.cost, sum(result.values[name] for name in result.values if "ship" in name)) == (
        20,
        97,
        90,
    )
    assert all("supply" in change.constraint and "Mill" in change.constraint for change in result.changes)
    with pytest.raises(netfix.InputError, match="give save"):
        result.save(in_place=True)
    for path in ("out.lp", "out.mps"):
        result.save(path)
        assert netfix.check(path).status == "feasible"


@needs_fast
@pytest.mark.parametrize("build", [in_pulp, in_pyomo])
@pytest.mark.parametrize("path", ["m.lp", "m.mps"])
def test_a_librarys_file_is_repaired_in_place(write, build, path):
    build()[1](path)
    before = Path(path).read_text().splitlines()
    assert not is_feasible_to_highs(path)
    result = netfix.repair(path)
    result.save(in_place=True)
    after = Path(path).read_text().splitlines()
    changed = [line for line, pair in enumerate(zip(before, after, strict=True), 1) if pair[0] != pair[1]]
    assert result.penalty == 20 and changed == sorted(change.line for change in result.changes)
    assert is_feasible_to_highs(path)


def test_what_a_library_cannot_write_is_refused():
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.x = pyomo.Var()
    model.wave = pyomo.Constraint(expr=pyomo.sin(model.x) >= 2)
    with pytest.raises(netfix.InputError, match="wave"):
        netfix.check(model)


@needs_fast
@pytest.mark.parametrize("kind", KINDS)
def test_the_benchmarks_models_have_the_penalty_that_highs_finds(write, kind):
    path = write("m.lp.gz", gzip.compress(model_lp(kind, 600).encode()))
    result = netfix.repair(path)
    assert 0 < result.optimum == pytest.approx(highs_penalty("elastic", write("m.lp", model_lp(kind, 600))))
    result.save(in_place=True)
    assert is_feasible_to_highs(write("m.lp", gzip.decompress(path.read_bytes())))


def outcome(path):
    result = netfix.repair(path)
    return result.status, result.penalty if result.optimum is None else result.optimum


@needs_fast
@pytest.mark.parametrize("path", NETWORKS, ids=lambda path: path.name)
def test_a_sample_and_its_export_have_one_penalty(write, path):
    for export in ("m.lp", "m.mps"):
        assert cli("convert", path, export).exit_code == 0
        assert outcome(export) == outcome(path)


def with_every_feature(seed):
    """A random network with periods, lead times, stock, two-way arcs, and for every other seed gains."""
    rng, spec = random.Random(seed), generate.network(seed)
    for arc in spec["arcs"]:
        has_lower = any("lower" in row for row in (arc, spec["nodes"][arc["from"]], spec["nodes"][arc["to"]]))
        ways = [{}, {"lead": 1}] + [{"two_way": True}] * (not has_lower)
        arc |= rng.choice(ways + [{"gain": 2}, {"loss": "20%", "lead": 1}, {"amplitude": 3}] * (seed % 2))
    for node in spec["nodes"].values():
        node |= rng.choice(({}, {"stock_max": rng.randint(0, 5), "stock_start": rng.randint(0, 3)}))
    return spec | {"periods": ["May", "June"]}


@pytest.mark.parametrize("make", [generate.network, generate.tree, pytest.param(with_every_feature, marks=needs_fast)])
def test_a_random_network_and_its_export_have_one_penalty(tmp_path, make):
    for seed in range(60):
        path, export = generate.save(make(seed), tmp_path), tmp_path / ("m.lp", "m.mps")[seed // 2 % 2]
        export.write_bytes(written_for(netfix.load(path), {}, str(export), afresh=True).contents[0])
        assert outcome(export) == outcome(path), seed


def test_flows_are_the_variables_values(write):
    path = write("m.lp", "min\n x\nst\n need: x + y >= 5\nbounds\n x <= 1\n y = 2\nend")
    assert cli("solve", path, "--lock", "need", "--lock", "y", "--flows", "v.csv").exit_code == 0
    rows = list(csv.reader(Path("v.csv").read_text().splitlines()))
    assert rows == [["variable", "value", "lower", "upper"], ["x", "3", "0", "3"], ["y", "2", "2", "2"]]


@needs_fast
def test_a_result_with_very_long_numbers_can_be_shown(write):
    arcs = "".join(f"n{at},n{at + 1},0.9987654321012347,{'100' if at == 0 else ''}\n" for at in range(300))
    write("net.nodes.csv", "node,supply_max,demand\nn0,1000,\nn300,,100\n")
    assert repr(netfix.repair(write("net.csv", f"from,to,gain,upper\n{arcs}"))).startswith(
        "<Result repaired: shortfall about "
    )


def test_a_solver_sheet_is_offered_its_own_ending(write):
    pytest.importorskip("openpyxl")
    done = cli("solve", ROOT / "samples" / "solver.xlsx", "--solver", "-o", "out.csv")
    assert done.exit_code == 2 and "end the name in .xlsx, .lp or .mps" in done.stderr
