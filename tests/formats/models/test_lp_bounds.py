"""How solvers write a variable that has an upper bound and no lower one."""

import netfix

MODEL = "Minimize\n{objective}: x\nSubject To\nneed: x >= 7\nBounds\n{bounds}\nEnd\n"


def test_cbc_keeps_the_upper_bound_of_a_free_variable(write):
    path = write("m.lp", text := MODEL.format(objective="OBJROW", bounds="x <= 5\n x Free"))
    assert not netfix.load(path).doubts
    netfix.repair(path, lock="need").save(in_place=True)
    assert path.read_text() == text.replace("5", "7")


def test_elsewhere_free_drops_it_with_a_doubt(write):
    path = write("m.lp", MODEL.format(objective="cost", bounds="x <= 5\n x Free"))
    assert netfix.check(path).status == "feasible"
    assert [doubt.line for doubt in netfix.load(path).doubts] == [7]


def test_a_negative_upper_bound_alone_is_a_doubt(write):
    (doubt,) = netfix.load(write("m.lp", MODEL.format(objective="cost", bounds="x <= -2"))).doubts
    assert (doubt.line, "taken as 0" in doubt.message) == (6, True)
    assert not netfix.load(write("n.lp", MODEL.format(objective="cost", bounds="-inf <= x <= -2"))).doubts
