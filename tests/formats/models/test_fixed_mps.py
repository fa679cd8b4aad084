"""Fixed MPS as people type it: a repeated name is left blank, and a comment follows a $."""

import pytest

import netfix

TYPED = """\
NAME          MILL
ROWS
 N  COST      $ in pounds a tonne
 G  ORDER     $ what the shop wants
 L  OVEN
COLUMNS
    RYE       COST                 2   ORDER                1
              OVEN                 3   $ hours
              $ and now the wheat
    WHEAT     COST                 5
              ORDER                1   OVEN                 2
RHS
    LIMITS    ORDER               10   $ was 8
              OVEN                90
BOUNDS
 UP MOST      RYE                  4
 UP           WHEAT                3   $ last year's crop
ENDATA
"""


def test_blank_names_repeat_and_comments_are_skipped(write):
    path = write("mill.mps", TYPED.replace("  10   $", "   5   $"))
    assert not netfix.load(path).doubts
    assert dict(netfix.repair(path, min_cost=True).values) == {"RYE": 4, "WHEAT": 1}


@pytest.mark.parametrize(
    ("lock", "old", "new"), [(["RYE", "WHEAT"], "10   $", " 7   $"), (["RYE", "ORDER"], "3   $ l", "6   $ l")]
)
def test_a_repair_keeps_them(write, lock, old, new):
    path = write("mill.mps", TYPED)
    netfix.repair(path, lock=lock).save(in_place=True)
    assert path.read_text() == TYPED.replace(old, new)


def test_a_missing_field_is_no_blank_name(write):
    with pytest.raises(netfix.InputError, match="not an entry of COLUMNS"):
        netfix.load(write("mill.mps", TYPED.replace("    WHEAT     COST     ", "    OVEN               ")))
