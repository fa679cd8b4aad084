"""A file of another kind gets one short, true message."""

import io
import json
import lzma
import pickle
import random
import sqlite3
import tarfile

import pytest

import netfix
from netfix.formats import csv as csv_format
from tests.conftest import cli

ARCS = "from,to,lower,upper\na,b,9,5\n"


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table arcs (a, b)")
    data = connection.serialize()
    connection.close()
    return data


def archive():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as tar:
        tar.addfile(tarfile.TarInfo("arcs.csv"))
    return stream.getvalue()


def message(*arguments):
    done = cli(*arguments)
    assert (done.exit_code, done.stderr.count("\n")) == (2, 2), done.stderr
    return done.stderr


def refusal(path, **options):
    with pytest.raises(netfix.InputError) as caught:
        netfix.load(path, **options)
    (fault,) = caught.value.faults
    return fault.message


FILES = [
    ("pickle", pickle.dumps({"a": 1}, protocol=2)),
    ("pickle", pickle.dumps([1, 2], protocol=5)),
    ("SQLite", database()),
    ("archive", archive()),
    ("archive", lzma.compress(ARCS.encode())),
    ("NetCDF", b"CDF\x02\0\0\0\0"),
    ("HDF5", b"\x89HDF\r\n\x1a\n\0\0"),
    ("PDF", b"%PDF-1.7\n%\xe2\xe3\n"),
    ("binary data", random.Random(1).randbytes(5000)),
    (".nl format", "g3 1 1 0\t# problem unknown\n 2 1 1 0 0 \t# vars, constraints\n"),
    ("AMPL", "param cost:\n  a b :=\n x 1 2;\n"),
    ("GAMS", "Variables x, z;\nEquations cost;\ncost .. z =e= 2*x;\n"),
    ("Python", "import pulp\n\nmodel = pulp.LpProblem()\n"),
    ("Julia", "using JuMP, HiGHS\nmodel = Model()\n"),
    ("source code", "library(lpSolve)\n"),
    ("MATPOWER", "function mpc = case9\nmpc.baseMVA = 100;\n"),
    ("XML", '<?xml version="1.0"?>\n<osil><instanceData/></osil>\n'),
    ("web page", "<!DOCTYPE html>\n<html></html>\n"),
    ("notebook", json.dumps({"cells": [{"cell_type": "code"}], "nbformat": 4}, indent=1)),
    ("GeoJSON", '{"type": "FeatureCollection", "features": []}'),
    ("JSON of another kind", '{"modes": [1], "plants": {"a": {"links": 3}}}'),
    ("JSON of another kind", '{"nodes": [], "demand": {"tree": 1}}'),
    ("list of records", '[{"from": "a", "to": "b"}]'),
    ("list of records", '{"id": 1}\n{"id": 2}\n'),
]


@pytest.mark.parametrize(("words", "content"), FILES, ids=[words for words, _ in FILES])
@pytest.mark.parametrize("name", ["data", "data.dat", "data.csv", "data.json"])
def test_the_content_tells_the_kind_under_any_name(write, name, words, content):
    assert words in refusal(write(name, content))


@pytest.mark.parametrize(("words", "writer"), [("Parquet", "write_parquet"), ("Feather", "write_ipc")])
def test_a_binary_table_is_named_wherever_it_is_given(write, words, writer):
    getattr(pytest.importorskip("polars").DataFrame({"from": ["a"], "to": ["b"]}), writer)("table")
    write("arcs.csv", ARCS), write("map.yaml", "tables: [{file: table, columns: {from: from, to: to}}]\n")
    for command in ("check table", "check arcs.csv --nodes table", "map table", "check map.yaml"):
        assert words in message(*command.split())


def test_other_yaml_a_result_and_code_by_its_name(write):
    assert '"techs" and "nodes"' in refusal(write("model.yaml", "techs:\n  pv: {}\nnodes:\n  a: {}\n"))
    assert "a result of netfix" in refusal(write("r.json", netfix.check(write("a.csv", ARCS)).to_json()))
    assert "Python" in refusal(write("plan.py", "x = 1\n"))


def test_other_text_is_refused_before_it_is_read(write, monkeypatch):
    monkeypatch.setitem(netfix.formats.table.FORMATS, "csv", csv_format.CSV._replace(read=None))
    assert "AMPL" in refusal(write("plan.dat", "set PLANTS := a b;\n"))


@pytest.mark.parametrize("text", ['{"arc": [{"from": "a", "to": "b"}]}', "arc:\n  - from: a\n    to: b\n"])
def test_a_misspelt_network_is_no_other_kind(write, text):
    assert 'did you mean "arcs"' in message("check", write("net", text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", ARCS),
        ("a.txt", "data;\nfrom;to;lower;upper\na;b;9;5\n"),
        ("a.csv", 'from,to,lower,upper,note\na,b,9,5,"see\nimport duty\n"\n'),
        ("a.txt", "PAR1,from,to,lower,upper\nx,a,b,9,5\n"),
        ("a.txt", ARCS.encode("utf-16")),
    ],
)
def test_a_table_that_only_looks_like_another_kind_is_read(write, name, text):
    assert netfix.check(write(name, text)).shortfall == 4
