"""Names are sorted into families and series, however a library spells them."""

import pytest

import netfix
from netfix.model.families import families_of
from netfix.model.keys import Keyed


def model_of(write, rows):
    return netfix.load(write("model.lp", "min\n obj: x\nst\n" + "".join(f" {row}\n" for row in rows) + "end\n"))


def members(model):
    return [families_of(model).member(quantity) for quantity in range(model.variables, len(model.names))]


@pytest.mark.parametrize(
    ("spelling", "series"),
    [
        ("ramp_up({unit},{hour})", "ramp_up(coal,*)"),
        ("ramp_up[{hour},{unit}]", "ramp_up[*,coal]"),
        ("c_u_ramp_up({unit}_{hour})_", "ramp_up(coal_*)"),
        ("ramp_up({unit}__2030_01_01_0{hour}_00)", "ramp_up(coal__*)"),
        ("ramp_up_{unit}_{hour}", "ramp_up_coal_*"),
        ("ramp_up_('{unit}',_{hour})", "ramp_up(coal,*)"),
        ("ramp_up(t{hour},{unit},2)", "ramp_up(*,coal,2)"),
    ],
)
def test_spellings(write, spelling, series):
    names = [spelling.format(unit=unit, hour=hour) for unit in ("coal", "gas") for hour in range(3)]
    found = members(model_of(write, [f"{name}: x <= 1" for name in names]))
    assert {member.family for member in found} == {"ramp_up"}
    assert [member.series for member in found] == [series] * 3 + [series.replace("coal", "gas")] * 3
    assert len({member.running for member in found}) == 3
    assert all(member.running in member.keys for member in found)


def test_the_longest_run_is_the_running_key(write):
    rows = [f"cap({hour},{unit}): x <= 1" for hour in range(5) for unit in range(2)]
    assert {member.series for member in members(model_of(write, rows))} == {"cap(*,0)", "cap(*,1)"}


def test_a_depot_is_not_taken_for_a_day(write):
    rows = [f"need(d{depot},{week}): x <= 1" for depot in range(2) for week in range(5)]
    assert {member.series for member in members(model_of(write, rows))} == {"need(d0,*)", "need(d1,*)"}


def test_a_shared_word_needs_a_like_shape(write):
    rows = ["max_flour: flour <= 1", "max_hours: x + flour <= 1", "cap_Bath: y_Bath <= 1", "cap_Hull: y_Hull <= 1"]
    assert [member.family for member in members(model_of(write, rows))] == ["max_flour", "max_hours", "cap", "cap"]


def test_nameless_constraints_go_by_their_terms(write):
    rows = ["r0: soc(0) = 0.12", "r1: soc(0) <= 1", "r2: soc(1) <= 1", "r3: - soc(1) + 2 a + b + c <= 1"]
    first, second, third, fourth = members(model_of(write, rows))
    assert first.shown == "r0: soc(0) = 0.12"
    assert fourth.shown == "r3: -soc(1) + 2 a + b + ... <= 1"
    assert second.series == third.series
    assert len({first.series, second.series, fourth.series}) == 3


def test_keys_from_the_source_stay_whole(write):
    model = model_of(write, [f"c{hour}: x <= 1" for hour in range(2)])
    model.keyed = lambda quantity: Keyed("cap", ("DE0_2", str(quantity))) if quantity else None
    model.label = lambda quantity: f"cap(DE0_2,{quantity})" if quantity else None
    assert [member[:4] for member in members(model)] == [
        ("cap", ("DE0_2", hour), "cap(DE0_2,*)", hour) for hour in "12"
    ]
