"""One mistake is told once, in its owner's names and units, under its suspects."""

import re
import shlex

import pytest

import netfix
from tests.conftest import ROOT, cli, needs_fast
from tests.report.test_wording import flat

LOADS = [380, 520, 600, 640, 620, 560, 300]


def model(write, rows, rest=""):
    return write("a.lp", "min\n cost: 0 spare\nst\n" + "".join(f" {row}\n" for row in rows) + f"{rest}end\n")


def hours(stamp="2030_01_01_{:02}_00", loads=LOADS):
    """Coal cannot start, so gas alone must meet the load."""
    for hour, load in enumerate(loads):
        at = stamp.format(hour)
        yield f"balance({at},bus): p({at},gas) + p({at},coal) = {load}"
        yield f"upper({at},gas): p({at},gas) <= 400"
        yield f"start_up({at},coal): p({at},coal) - 9 on({at}) <= 0"
        yield f"off({at}): on({at}) <= 0"


def printed_options(report, lead):
    return shlex.split(re.search(rf"{lead}:?\s+(--.*)", report)[1])


@pytest.mark.parametrize("run", [netfix.check, netfix.repair])
def test_the_hours_of_one_mistake_are_one_paragraph(write, run):
    result = run(model(write, hours()))
    shown = flat(result.report())
    assert re.search(r"in 5 hours from 01:00 to 05:00 (costs \S+ in all )?worst at 03:00:", shown)
    assert "balance(*,bus) (line 16) needs 640, but upper(*,gas) (line 17) allows 400" in shown
    assert "through start_up(coal), off" in shown
    assert shown.count(" needs ") == 1 and "2030" not in shown
    assert len(result.bottlenecks) == len(re.findall(r"\) .*?needs \d+, but", flat(result.report(show_all=True)))) == 5


def test_costs_and_changes_are_summed_by_series(write):
    result = netfix.repair(model(write, hours()), lock=["balance*", "off*"])
    total = sum(max(load - 400, 0) for load in LOADS)
    assert result.penalty == total and f"costs {total} in all\n" in result.report()
    assert f"raise upper(*,gas) in 5 hours, by {total} in all; most at 03:00, from 400 to 640" in flat(result.report())
    fair = netfix.repair(model(write, hours()), lock=["balance*", "off*"], objective="minimax")
    assert re.search(rf"upper\(\*,gas\).*in all\s+upper +2000 +{2000 + total} .* #1\n", fair.report())


def test_two_mistakes_stay_two(write):
    rows = [*hours(), "order: bread >= 9", "oven: bread <= 4"]
    shown = netfix.repair(model(write, rows)).report()
    assert re.findall(r"^(\d)  ", shown, re.MULTILINE) == ["1", "2"]
    assert "more than one thing must give" in shown


def test_one_mistake_in_many_places_is_told_by_its_families(write):
    towns = [(town, hour) for town in "abcdefgh" for hour in range(3)]
    rows = [f"load({town},{hour}): x({town},{hour}) >= {20 + hour}" for town, hour in towns]
    rows += [f"wire({town},{hour}): x({town},{hour}) <= 10" for town, hour in towns]
    shown = flat(netfix.repair(model(write, rows)).report())
    assert re.search(r"24 conflicts, for \w, \w, \w and 5 more, at 0 to 2 costs 264 in all worst at 2:", shown)
    assert shown.count(" needs ") == 1


@pytest.mark.parametrize(
    ("stamp", "words"),
    [
        ("2030_03_1{}", "in 5 days from Mar 11 to Mar 15 worst on Mar 13:"),
        ("203{}_01_01_06_00", "worst at 2033-01-01 06:00:"),
        ("t{}", "5 times, at t1 to t5 worst at t3:"),
    ],
)
def test_keys_are_shown_without_what_they_share(write, stamp, words):
    assert words in flat(netfix.check(model(write, hours(stamp))).report())


def test_the_first_suspect_can_be_taken_as_printed(write):
    path = model(write, hours())
    result = netfix.repair(path)
    shown = result.report()
    assert shown.index("Any one of these would be enough alone") < shown.index("\n1  ")
    assert all(f"\n  {suspect.name}  " in shown for suspect in result.suspects)
    assert re.search(r"start_up\(\*,coal\) +5 changes +most at 03:00, by 240; a rule", shown)
    taken = cli("solve", path, *printed_options(shown, "To take the first"))
    assert float(re.search(r"costs (?:about )?([\d.]+)", taken.stdout)[1]) == pytest.approx(
        result.suspects[0].total, rel=1e-4
    )
    page = result.to_html()
    assert page.index('class="suspects"') < page.index("<section") < page.index('<table class="changes"')
    assert page.count("<section") == page.count('aria-label="Gap, hour by hour"') == 1


def test_sums_are_in_the_units_of_the_model(write):
    rows = [f"cover[{day}]: " + " + ".join(f"work[{who},{day}]" for who in "ABC") + " >= 2" for day in range(6)]
    rows += [f"hours[{who}]: " + " + ".join(f"8 work[{who},{day}]" for day in range(6)) + " <= 30" for who in "ABC"]
    for run in (netfix.check, netfix.repair):
        result = run(model(write, rows))
        assert "cover[*] needs 96, but hours[*] allows 90" in flat(result.report())
        assert "lower 2 x 8 each, 96 in all" in result.report()
    assert result.bottlenecks[0].needs == 12


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("heat: boiler - tank = -90", "heat (line 4) has a surplus of 90, but tank (line 6) can take 50"),
        ("heat: - tank = -90", "heat (line 4) needs 90, but tank (line 6) allows 50"),
    ],
)
def test_a_surplus_is_no_need(write, row, words):
    assert words in flat(netfix.check(model(write, [row], "bounds\n tank <= 50\n")).report())


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("demand", "words"), [(40, "needs"), (-40, "has a surplus of")])
@pytest.mark.parametrize("shape", ["stock({0}) + make({1}) - stock({1})", "ship(n{0}x,n{1}x) - ship(n{1}x,n{2}x)"])
def test_a_balance_is_read_alike_whichever_way_round_it_is_written(write, shape, demand, words, sign):
    rows, bounds = [], set()
    for at in (1, 2, 3):
        terms = shape.format(at - 1, at, at + 1)
        bounds |= {f" {variable} <= 5\n" for variable in terms.split()[::2]}
        if sign < 0:
            terms = "- " + terms.translate(str.maketrans("+-", "-+"))
        key = at if "stock" in shape else f"n{at}x"
        rows.append(f"balance({key}): {terms} = {sign * demand if at == 2 else 0}")
    shown = flat(netfix.check(model(write, rows, "bounds\n" + "".join(sorted(bounds)))).report())
    assert f") {words} 40, but" in shown


@pytest.mark.parametrize(
    ("stamp", "words"),
    [
        ("2030_01_01_{}0_00", "in 2 periods"),
        ("2030_1{}_01", "in 2 periods"),
        ("2030_01_1{}", "in 2 days"),
        ("2030_01_01_1{}_00", "in 2 hours"),
    ],
)
def test_steps_are_hours_or_days_only_if_they_are_that_long(write, stamp, words):
    assert words in netfix.check(model(write, hours(stamp, [300, 500, 600]))).report()


def test_a_suspect_says_which_of_its_members_moves_most(write):
    rows = [f"need({van},{hour}): x({van},{hour}) >= {hour + 2 * len(van)}" for van in ("a", "bb") for hour in (1, 2)]
    rows += [f"room({van}): x({van},1) + x({van},2) <= 1" for van in ("a", "bb")]
    shown = flat(netfix.repair(model(write, rows)).report())
    assert "most for bb at 2, from 6 to" in shown and "most for bb, from 1 to 11" in shown


def test_a_series_is_a_rule_though_its_first_member_is_none(write):
    rows = ["store(0): - e(0) - p(0) = 0", *(f"store({at}): e({at - 1}) - e({at}) - p({at}) = 0" for at in (1, 2))]
    rows += [f"load({at}): p({at}) = {9 - at}" for at in range(3)]
    path = model(write, [*rows, *(f"size({at}): e({at}) <= 0" for at in range(3))])
    assert {each.name: each.rule for each in netfix.repair(path).suspects} == {"store(*)": True, "load(*)": False}


def test_many_terms_are_one_row_and_closed_variables_are_counted(write):
    shops = [f"s{number}x" for number in range(30)]
    rows = [f"demand({shop}): ship({shop}) + lane({shop}) >= {20 + at}" for at, shop in enumerate(shops)]
    rows.append("supply: " + " + ".join(f"ship({shop})" for shop in shops) + " <= 100")
    path = model(write, rows, "bounds\n" + "".join(f" lane({shop}) <= 0\n" for shop in shops))
    shown = flat(netfix.repair(path, lock=["supply", "lane*"]).report())
    assert "lower 1035 in all, most 49 for s29x" in shown and "through lane (30 held at 0)" in shown


def test_a_long_name_stands_once_in_the_rows(write):
    rows = ["load: a + b + c >= 99", "line_rating(x): a <= 9", "line_rating(y): b <= 8", "plant: c <= 7"]
    assert re.search(r"allows line_rating\(x\) .*\n +\.\.\.\(y\) ", netfix.check(model(write, rows)).report())


def test_with_no_plain_unit_the_largest_need_keeps_its_own(write):
    rows = ["calcium: 0.007 a + 0.003 b + 0.09 c >= 34", "cereals: 13 b >= 11", "batch: 3 a + 17 b + c <= 1000"]
    rows.append("store: 7 c <= 40")
    assert re.search(r"needs +calcium +lower 34 +line", netfix.check(model(write, rows)).report())


def test_a_nameless_constraint_is_shown_by_its_terms(write):
    shown = netfix.repair(model(write, ["r0: soc(0) = 0.12", "r1: soc(0) >= 0.15"])).report()
    assert "needs  r1: soc(0) >= 0.15" in shown and "allows r0: soc(0) = 0.12" in shown


def test_what_passes_only_by_the_default_tolerance_is_named(write):
    path = model(write, ["built: line >= 9000", "volume: 800 line <= 7199999.9995"])
    for command in ("check", "solve"):
        done = cli(command, path)
        assert done.exit_code == 0 and "a solver may refuse it" in flat(done.stdout)
        assert "built needs 7200000, but volume (line 5) allows 7199999.9995" in flat(done.stdout)
    assert "--tolerance 0" in done.stdout and cli("check", path, "--tolerance", "0").exit_code == 1
    assert netfix.check(path).bottlenecks == [] and "volume" in netfix.check(path).to_html()
    assert "volume" not in cli("check", path, "--tolerance", "0.001").stdout


@pytest.mark.parametrize("sign", ["peak >= 0", "-2 peak <= 0"])
def test_a_variable_that_turns_negative_is_noted_with_its_lock(write, sign):
    rows = ["load: coal + peak = 100", "must_run: coal >= 130", f"sign: {sign}"]
    path, locks = model(write, rows, "bounds\n peak free\n"), ["--lock", "load", "--lock", "must_run"]
    shown = flat(cli("solve", path, *locks).stdout)
    assert "peak turns negative" in shown
    assert "No permitted repair" in cli("solve", path, *locks, *printed_options(shown, "that, add")).stdout
    assert "negative" not in cli("solve", path, "--lock", "sign").stdout


def test_a_sheet_is_named_once():
    shown = netfix.repair(ROOT / "samples/solver.xlsx", solver=True).report()
    assert shown.count("Plan") == 1
    assert "Demand (B12:D12) needs 90, but Capacity (F9:F10) allows 70" in shown


def test_the_way_out_of_a_repeated_mistake_frees_all_its_hours(write):
    path = model(write, hours())
    option = printed_options(cli("solve", path, "--lock", "*").stdout, "For example")
    assert cli("solve", path, "--lock", "*", *option).exit_code == 0


@pytest.mark.parametrize(
    "bounds", ["5 <= x <= 3", "x >= 5\n x <= 3\n y <= 0", "0 <= x <= -1", "5 <= ship <= 3", "5 <= alone <= 3"]
)
@pytest.mark.parametrize("row", ["ship: x + y >= 1", "ship: x + 2 y >= 1\n mix: x - 3 y + ship = 0"])
def test_crossed_bounds_of_a_variable_are_drawn(write, row, bounds):
    path = model(write, [row], f"bounds\n {bounds}\n")
    for result in (netfix.check(path), netfix.repair(path), netfix.repair(path, lock=["*"])):
        assert "cross" in result.to_html()


ARCS = "from,to,lower,upper,lower_penalty,upper_penalty,min_lower,max_upper,loss\n"


@pytest.mark.parametrize("loss", ["", "10%"])
@pytest.mark.parametrize(
    ("floor", "ceiling", "offered"),
    [(15, "", "well->pump:upper=1"), ("", 7, "pump->town:lower=1"), (14, "", "well->pump:upper=1"), (15, 7, None)],
)
def test_a_bound_at_its_stop_is_not_offered(write, floor, ceiling, offered, loss):
    path = write("a.csv", f"{ARCS}well,pump,,7,,fixed,,{ceiling},{loss}\npump,town,15,,fixed,,{floor},,\n")
    shown = cli("solve", path).stdout
    if offered is None:
        assert "--price" not in shown and "No option frees these bounds" in shown
    else:
        assert printed_options(shown, "For example") == ["--price", offered]
        assert cli("solve", path, "--price", offered).exit_code == 0


def test_a_lock_at_its_stop_is_not_offered_as_a_saving(write):
    path = write("a.csv", f"{ARCS}well,pump,,7,,fixed,,7,\npump,town,15,,9,,,,\n")
    assert "hold the penalty up" in (shown := cli("solve", path).stdout) and "To unlock" not in shown


def test_a_limit_of_0_is_not_offered_where_a_share_of_it_is_all_that_may_move(write):
    path = model(write, ["order: x >= 5", "link: x - y <= 0", "cap: y <= 4.9"])
    run = ("solve", path, "--lock", "*", "--max-change", "10%")
    assert cli(*run, *printed_options(cli(*run).stdout, "For example")).exit_code == 0


@needs_fast
def test_a_reason_that_only_whole_numbers_have_is_told_with_its_choice(write):
    rows = [f"heat({hour}): pump({hour}) = 36" for hour in range(3)]
    rows += [f"least({hour}): pump({hour}) - 50 on({hour}) >= 0" for hour in range(3)]
    rows += [f"most({hour}): pump({hour}) - 100 on({hour}) <= 0" for hour in range(3)]
    shown = flat(netfix.repair(model(write, rows, "binary\n on(0) on(1) on(2)\n")).report())
    assert "3 times, at 0 to 2 costs 42 in all worst at" in shown and "through least" in shown
    assert re.search(r"with the whole values that HiGHS chose, on\(\*\) needs 50, but heat\(\*\) .* allows 36", shown)


def test_a_conflict_that_is_part_of_another_joins_it(write):
    rows = ["oven: 4 bread + 2 rolls + cakes <= 4", "bread_order: bread >= 2", "roll_order: rolls >= 2"]
    result = netfix.repair(model(write, [*rows, "cake_order: cakes >= 3"]), lock=["oven"])
    assert len(result.reasons) > 1 == len(re.findall(r"^\d  ", result.report(), re.MULTILINE))
    assert f"costs {float(result.penalty):g} in all\n" in result.report()


def stocks():
    """`make` has the wrong sign, so no product can be had."""
    for item, demand in (("chairs", 30), ("tables", 20)):
        yield f"carry({item},1): stock({item},1) + make({item},1) = -{demand}"
        yield f"carry({item},2): stock({item},2) - stock({item},1) + make({item},2) = -{demand}"


def test_where_a_suspect_explains_all_there_is_one_paragraph(write):
    result = netfix.repair(model(write, stocks()))
    shown = result.report()
    assert len(result.reasons) > 1 == len(re.findall(r"^\d  ", shown, re.MULTILINE))
    assert re.search(r"twice, for chairs and tables.* costs 100 in all\n +(the )?worst", shown)
    assert "through (in the others) carry(tables), the variables stock and make" in shown


def test_a_paragraph_costs_what_its_changes_cost(write):
    rows = ["order: bread >= 9", "oven: bread <= 4", "other: cakes >= 7", "tin: cakes <= 1", "all: bread + cakes <= 6"]
    shown = netfix.repair(model(write, rows), price={"order": 3, "other": 3, "oven": 1, "tin": 1, "all": 1}).report()
    paragraphs = re.split(r"^\d  ", shown, flags=re.MULTILINE)[1:]
    assert paragraphs
    for paragraph in paragraphs:
        steps = [abs(int(new) - int(old)) for old, new in re.findall(r"from (\d+) to (\d+)", paragraph)]
        assert sum(map(int, re.findall(r"costs (\d+)", paragraph))) == sum(steps)


def test_changes_at_other_prices_say_what_they_cost(write):
    path = model(write, ["order: a + b >= 9", "oven: a <= 4", "tin: b <= 1"])
    shown = netfix.repair(path, lock=["order"], price={"oven": 2, "tin": 3}, max_change=3).report()
    assert "costs 9\n" in shown and "from 4 to 7, for 6" in shown and "from 1 to 2, for 3" in shown


def test_sums_in_no_unit_of_the_model_are_short_and_called_weighted(write):
    rows = ["one: 7 a >= 300", "two: 11 b >= 500", "mix: 3 a + 5 b - 13 c - 17 d <= 0", "cs: 19 c <= 9", "ds: d <= 2"]
    assert re.search(r"about [\d.]{3,4} \(weighted\), but", flat(netfix.check(model(write, rows)).report()))


def test_the_tail_of_a_float_is_shown_only_where_it_matters(write):
    rows = ["load: a + b >= 99", "sun: a <= 22.400000000000002", "wind: b <= 0.14999999999999999"]
    result = netfix.repair(model(write, rows), lock=["load", "wind"])
    assert "upper ~22.4 " in result.report() and "from ~22.4 to" in result.report()
    assert "00000" not in result.report() and "99999" not in result.report()
    assert "upper 22.400000000000002" in result.report(show_all=True)
    rows = ["load: a + b >= 0.30000000000000004", "sun: a <= 0.14999999999999999", "wind: b <= 0.15"]
    assert "upper 0.14999999999999999" in netfix.check(model(write, rows), tolerance=0).report()


@pytest.mark.parametrize(("terms", "has_hint"), [("x", False), ("x + 2 y", True)])
def test_any_sum_may_have_the_wrong_coefficient_and_any_suspect_be_the_cause(write, terms, has_hint):
    result = netfix.repair(model(write, [f"order: {terms} >= 9", "oven: x <= 4"], "bounds\n y <= 1\n"))
    for shown in (result.report(), result.to_html()):
        assert shown.count("coefficient") == has_hint and "The first need not be the cause." in shown


def test_a_sentence_names_families_though_their_names_are_long(write):
    limits = ["output_of_the_large_plant", "imports_over_the_northern_line", "deliveries_from_the_store"]
    rows = ["load: x0 + x1 + x2 >= 9", *(f"{limit}: x{at} <= 2" for at, limit in enumerate(limits))]
    assert "but {}, {} and {} allow 6".format(*limits) in flat(netfix.check(model(write, rows)).report())
