"""What the report says under --since."""

import pytest

import netfix

PLAN = """periods: [Jan, Feb, Mar]
nodes:
  lake: {supply_max: 100}
  tank: {stock_start: 5, stock_max: 30}
  city: {demand: 60}
  farm: {demand: 20}
arcs:
  - {from: lake, to: tank, loss: 10%}
  - {from: tank, to: city, upper: 70}
  - {from: tank, to: farm}
"""


@pytest.fixture
def edited(write):
    def repair(*edits, **options):
        text = PLAN
        for old, new in edits:
            text = text.replace(old, new)
        return netfix.repair(write("new.yaml", text), since=write("old.yaml", PLAN), **options)

    return repair


def test_the_edit_is_named_first_and_the_sides_keep_their_order(write):
    rows = "from,to,lower,upper\n" + "".join(f"s{at},hub,,{10 * at}\n" for at in range(2, 9)) + "hub,town,400,\n"
    old, new = write("old.csv", f"{rows}s1,hub,,30\ns9,hub,,20\n"), write("new.csv", f"{rows}s1,hub,,3\n")
    lines = netfix.check(new, since=old).report().splitlines()
    assert lines[3].strip() == "edited since then: s1 -> hub upper 3 (was 30)"
    assert lines[4].strip() == "gone since then: s9 -> hub and s9"
    assert lines[5].split()[0] == "needs"
    assert lines[6].split()[:8] == ["allows", "s1", "->", "hub", "upper", "3", "(was", "30)"]
    assert len({line.index("new.csv:") for line in lines[5:] if "new.csv:" in line}) == 1


def test_a_dead_end_and_its_way_out_are_said_once(edited):
    result = edited(("  - {from: tank, to: farm}\n", ""))
    assert len(result.bottlenecks) == 3 and any("not enough" in note for note in result.notes)
    for shown in (result.report(), result.to_html()):
        assert shown.count("not enough") == shown.lower().count("leave out --since") == 1


@pytest.mark.parametrize("options", [{"lock": ["city"]}, {"max_change": 5}])
def test_an_edit_that_an_option_holds_is_not_called_too_little(edited, options):
    assert edited(("60", "600")).status == "repaired"
    shown = edited(("60", "600"), **options).report()
    assert "No permitted repair exists" in shown and "not enough" not in shown


def test_an_edit_that_is_used_up_says_so(edited):
    shown = edited(("60", "600"), ("10%", "60%")).report()
    assert "demand 60 (taken back)" in shown and "(was 60)" not in shown


@pytest.mark.parametrize(("loss", "when"), [("40%", ""), ("[10%, 60%, 60%]", " in Feb and Mar")])
def test_a_gain_is_named_once_for_its_periods(edited, loss, when):
    (note,) = (note for note in edited(("10%", loss)).notes if "gain" in note)
    assert note.count("gain") == 1 and f"(lake -> tank){when} is 0." in note


def test_a_plan_that_rolls_on_keeps_its_opening_stock(write):
    old = PLAN.replace("100", "85").replace("stock_start: 5", "stock_start: 25")
    new = old.replace("Jan, Feb, Mar", "Feb, Mar, Apr").replace("stock_start: 25", "stock_start: 2")
    result = netfix.check(write("new.yaml", new), since=write("old.yaml", old))
    assert [term.was for term in result.bottlenecks[0].bounds if term.bound == "stock_start"] == [25]
    assert [note.rpartition(" ")[2] for note in result.notes if note.startswith("Periods")] == ["Apr.", "Jan."]
