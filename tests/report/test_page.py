"""What the page draws, and in which order."""

import re

import pytest

import netfix
from tests.conftest import ROOT, SAMPLES


def pictures(page):
    return re.findall(r"<svg [^>]*viewBox.*?</svg>", page)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.name)
def test_the_changes_come_first_and_no_picture_twice(sample):
    result = netfix.repair(sample)
    page = result.to_html()
    assert len(set(pictures(page))) == len(pictures(page)) > 0
    assert not re.search("[\ufffe\uffff]", page + result.report())
    if result.changes:
        assert page.index('class="verdict') < page.index('<table class="changes"') < page.index("<figure")


def test_a_plan_gets_charts_with_its_changes_marked():
    result = netfix.repair(ROOT / "samples/plan.yaml")
    page = result.to_html()
    assert page.count('aria-label="The network"') == 1
    assert (
        page.count('aria-label="Period by period"') == page.count('aria-label="Summed up"') == 1 < len(result.reasons)
    )
    marked = "".join(picture for picture in pictures(page) if 'aria-label="Stock of store"' in picture)
    assert re.findall(r"<title>raise the stock_max of store in (\w+)", marked) == ["Jan", "Feb", "Mar"]


def test_many_periods_give_a_small_page(write):
    hours = range(2000)
    demand = [70 + 50 * (hour % 24 > 11) + hour * 7 % 5 for hour in hours]
    nodes = f"boiler: {{supply_max: 95, penalty: 9}}, tank: {{stock_max: 200}}, town: {{demand: {demand}}}"
    arcs = "[{from: boiler, to: tank}, {from: tank, to: town}]"
    text = f"periods: {[f'h{hour}' for hour in hours]}\nnodes: {{{nodes}}}\narcs: {arcs}"
    result = netfix.repair(write("year.yaml", text))
    page = result.to_html()
    assert "as means of" in page and len(page) < 200_000
    assert max(map(len, pictures(page))) < 15_000
    assert len(result.report().splitlines()) <= 38


def test_a_stand_in_for_unlimited_is_not_drawn_with_losses(write):
    page = netfix.repair(write("a.csv", "from,to,lower,upper,gain\na,b,9,1e12,0.9\nb,c,,5,\nc,d,,70,\n")).to_html()
    assert "upper 70" in page and "1000000000000" not in page


def test_a_close_up_draws_one_of_the_parallel_arcs_inside_its_set(write):
    rows = "".join(f"lake,weir,,{100 + at}\n" for at in range(24))
    page = netfix.repair(
        write("a.csv", f"from,to,lower,upper\nrain,lake,,5\n{rows}weir,town,9,\ntown,sea,,\n")
    ).to_html()
    assert [picture.count('<path class="arc') for picture in pictures(page)] == [27, 3]
    assert "of parallel arcs inside it, only the first" in page
