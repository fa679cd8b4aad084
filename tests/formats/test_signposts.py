"""Tables that netfix cannot take as they are lead their owner on: to the demands, to a map, or to the model."""

import pickle
import shlex

import pytest

import netfix
from tests.conftest import cli

LANES = "from,to,capacity,cost\nLeeds,York,40,2\nLeeds,Hull,30,3\nDerby,Hull,50,4\n"
DEMANDS = "node,supply_max,demand\nLeeds,90,\nDerby,90,\nYork,,45\nHull,,20\n"
BY_PRODUCT = "customer,product,demand\nYork,bolts,20\nYork,nuts,25\nHull,bolts,20\n"
TO_THE_MODEL = ("a network cannot hold this", "netfix.repair(model)", "LP export")


def leads_to_the_model(text):
    return all(words in text for words in TO_THE_MODEL)


def verdict(*arguments):
    return " ".join(cli("check", *arguments).stdout.partition("\n\n")[0].split())


@pytest.mark.parametrize(
    ("thing", "name", "text"),
    [
        ("several products", "a.csv", BY_PRODUCT),
        ("several products", "a.csv", "from,to,commodity,upper\na,b,oil,3\na,b,gas,4\n"),
        ("several products", "a.csv", "Resource;Product A;Product B;Available\nlathe;2;3;40\nmill;1;2;30\n"),
        ("several products", "a.csv", "SKU,week,forecast\n1001,1,20\n1002,1,25\n".encode("utf-16")),
        ("fixed charges", "a.csv", "site,capacity,Fixed Cost ($)\nLeeds,90,5000\nDerby,90,4000\n"),
        ("fixed charges", "a.csv", "month,demand,setup_cost\nJan,20,300\n"),
        ("recipes", "a.csv", "cake,ingredient,grams\nsponge,flour,200\nsponge,egg,100\n"),
        ("recipes", "bom.csv", "assembly,part,qty\nbike,wheel,2\n"),
    ],
)
def test_a_refusal_and_a_draft_lead_to_the_model(write, thing, name, text):
    done = cli("check", write(name, text))
    assert done.exit_code == 2 and thing in done.stderr and leads_to_the_model(done.stderr)
    draft = cli("map", name).stdout
    assert thing in draft and leads_to_the_model(draft)


@pytest.mark.parametrize(
    "text", ["from,to,upper,product\na,b,x,oil\nb,c,3,oil\n", "from,to,upper,fixed cost\na,b,x,0\n", "a,b\nc,d\n"]
)
def test_one_product_and_no_charge_are_no_signs(write, text):
    done = cli("check", write("a.csv", text))
    assert done.exit_code == 2 and "repair(model)" not in done.stderr


@pytest.mark.parametrize(
    ("header", "values", "thing"),
    [("Fixed cost", "500,0", "fixed charges"), ("sku", "a,b", "several products"), ("recipe", "a,b", "recipes")],
)
def test_tables_that_are_read_get_a_doubt(write, header, values, thing):
    write("a.csv", "from,to,lower,upper,{}\na,b,1,5,{}\nb,c,1,5,{}\n".format(header, *values.split(",")))
    write("map.yaml", "tables: [{file: a.csv, columns: {from: from, to: to, lower: lower, upper: upper}}]\n")
    for name in ("a.csv", "map.yaml"):
        done = cli("check", name)
        assert f'feasible, leaving out "{header}"' in done.stdout
        assert thing in done.stderr and leads_to_the_model(done.stderr)
        assert cli("check", name, "--strict").exit_code == 2


@pytest.mark.parametrize(
    ("thing", "text"),
    [("recipes", "part,ingredient,kg\ncake,flour,2\n"), ("several products", BY_PRODUCT), ("", "year,rain\n1,2\n")],
)
def test_an_unread_sheet_may_lead_to_the_model(write, thing, text):
    book = pytest.importorskip("openpyxl").Workbook()
    for title, table in (("lanes", LANES), ("nodes", DEMANDS), ("more", text)):
        sheet = book.create_sheet(title)
        for line in table.splitlines():
            sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")])
    book.save("plan.xlsx")
    told = " ".join(netfix.check("plan.xlsx").warnings)
    assert thing in told and leads_to_the_model(told) == bool(thing)
    assert not netfix.check("plan.xlsx", sheet=["lanes", "nodes"]).warnings


def test_a_draft_that_finds_no_network_leads_to_the_model(write):
    write("staff.csv", "nurse,most shifts\nAnn,4\nBob,5\n")
    assert "netfix.repair(model)" in cli("map", "staff.csv").stdout
    assert "netfix.repair(model)" in cli("map", "staff.csv", "-o", "map.yaml").stderr


def test_the_verdict_says_that_nothing_forces_a_flow_and_names_the_demands(write):
    write("set/lanes.csv", LANES)
    write("set/places.csv", "city,lat,lon\nYork,53.9,-1.1\n"), write("set/other.csv", "node,demand\nParis,4\n")
    assert verdict("set/lanes.csv") == "lanes.csv: feasible, but nothing forces any flow"
    write("set/our towns.csv", DEMANDS)
    assert verdict("set/lanes.csv").endswith("forces any flow; our towns.csv beside it looks like its demands")
    result = netfix.check("set/lanes.csv", strict=True)
    assert "nothing forces any flow" in result.to_html()
    (note,) = (note for note in result.notes if "--nodes" in note)
    option, command = note.partition("add ")[2].split(", or draft a map: netfix ")
    assert verdict("set/lanes.csv", *shlex.split(option)) == "lanes.csv: infeasible, 5 short"
    assert "our towns.csv" in cli(*shlex.split(command)).stdout


def test_demands_for_several_products_lead_to_the_model(write):
    write("lanes.csv", LANES), write("orders.csv", BY_PRODUCT)
    done = cli("check", "lanes.csv")
    assert '"product" in orders.csv' in done.stderr and leads_to_the_model(done.stderr)
    assert "orders.csv beside it" in verdict("lanes.csv")


@pytest.mark.parametrize(
    ("arc", "node", "is_forced"),
    [
        ("upper: 5", "supply_max: 3", False),
        ("lower: -2, upper: 5", "demand: 0", False),
        ("upper: 5, gain: 0.5", "supply_max: 3", False),
        ("lower: [0, 1]", "supply_max: 3", True),
        ("lower: -5, upper: -1", "upper: 9", True),
        ("upper: 5", "lower: 1", True),
        ("upper: 5", "stock_start: 1", True),
        ("upper: 5", "demand: -1", True),
    ],
)
def test_what_forces_a_flow(write, arc, node, is_forced):
    path = write("a.yaml", f"periods: 2\nnodes: {{a: {{{node}}}}}\narcs: [{{from: a, to: b, {arc}}}]\n")
    assert ("nothing forces" not in verdict(path)) == is_forced


def test_dozens_of_errors_are_told_by_a_few_and_a_word_of_maps(write):
    rows = [f"a{row},b,x{row},y{row}\n" for row in range(20)]
    path = write("a.csv", "from,to,lower,upper\n" + "".join(rows) + ",b,1,2\n")
    with pytest.raises(netfix.InputError) as caught:
        netfix.load(path)
    text = str(caught.value)
    assert len(text.splitlines()) == 7 and "netfix map" in text and "a.csv:22" in text
    assert len(caught.value.faults) > 6 and str(pickle.loads(pickle.dumps(caught.value))) == text


@pytest.mark.parametrize(
    ("thing", "text"),
    [
        ("recipes", "parent,component,qty_per\nbike,wheel,2\n"),
        ("several products", "| plant | product |\n|---|---|\n| York | oil |\n| Hull | gas |\n"),
    ],
)
def test_a_list_of_parts_and_a_ruled_table_lead_to_the_model(write, thing, text):
    done = cli("check", write("a.txt", text))
    assert thing in done.stderr and leads_to_the_model(done.stderr)


def test_data_frames_lead_to_the_model(write):
    pandas = pytest.importorskip("pandas")
    lanes, demands = pandas.read_csv(write("a.csv", LANES)), pandas.read_csv(write("b.csv", DEMANDS))
    with pytest.raises(netfix.InputError, match="several products") as refused:
        netfix.repair(lanes, nodes=pandas.read_csv(write("c.csv", BY_PRODUCT)))
    assert leads_to_the_model(str(refused.value))
    assert leads_to_the_model(netfix.repair(lanes.assign(fixed_cost=900), nodes=demands).warnings[-1])
    with pytest.raises(netfix.InputError) as refused:
        netfix.repair(lanes.assign(product="oil", capacity="many"), nodes=demands)
    assert not leads_to_the_model(str(refused.value))
