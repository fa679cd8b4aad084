"""Of equally cheap repairs, the one that changes its numbers least for their size is chosen."""

import random

import pytest

import netfix


def orders(write, sizes, supply):
    write(
        "mill.nodes.csv",
        f"node,supply_max,demand\nmill,{supply},\n" + "".join(f"c{at},,{size}\n" for at, size in enumerate(sizes)),
    )
    return write("mill.csv", "from,to\n" + "".join(f"mill,c{at}\n" for at in range(len(sizes))))


@pytest.mark.parametrize("suffix", [".csv", ".lp"])
@pytest.mark.parametrize("seed", range(4))
def test_the_largest_order_bears_the_shortage(write, suffix, seed):
    sizes = random.Random(seed).sample([3, 4, 5, 70, 110], 5)
    path = orders(write, sizes, sum(sizes) - 22)
    if suffix == ".lp":
        rows = "".join(f" order{at}: x{at} >= {size}\n" for at, size in enumerate(sizes))
        terms = " + ".join(f"x{at}" for at in range(5))
        path = write("mill.lp", f"min\n obj: x0\nst\n{rows} mill: {terms} <= {sum(sizes) - 22}\nend\n")
    result = netfix.repair(path, balance_penalty=1, lock="mill")
    assert [(change.old, change.new) for change in result.changes] == [(110, 88)]


def test_in_a_model_that_is_no_network(write):
    rows = "a: 2 x >= 8\n b: 2 y >= 200\n c: 2 z >= 6\n mill: 3 x + 3 y + 3 z <= 312"
    result = netfix.repair(write("mill.lp", f"min\n obj: x\nst\n {rows}\nend\n"), lock="mill")
    assert [(change.old, change.new) for change in result.changes] == [(200, 194)]


def test_the_running_cost_comes_first(write):
    text = "min\n obj: 5 x + y\nst\n a: x >= 30\n b: y >= 100\n mill: x + y <= 120\nend\n"
    result = netfix.repair(write("mill.lp", text), lock="mill", min_cost=True)
    assert [(change.old, change.new) for change in result.changes] == [(30, 20)]


def test_among_thousands_of_orders(write):
    sizes = [3 + at % 5 for at in range(1500)]
    sizes[777] = 900
    result = netfix.repair(orders(write, sizes, sum(sizes) - 22), balance_penalty=1, lock="mill")
    assert [(change.old, change.new) for change in result.changes] == [(900, 878)]
