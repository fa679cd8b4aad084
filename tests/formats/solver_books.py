"""Makes workbooks with a Solver model, as a script would: with formulas, and no saved values."""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}
needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def workbook_with(cells, names=()):
    """A key such as "B2" is a cell of the sheet Plan. A list of rows fills a block from there."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "Plan"
    for key, content in cells.items():
        title, _, address = key.rpartition("!")
        title = title or "Plan"
        sheet = workbook[title] if title in workbook else workbook.create_sheet(title)
        for down, row in enumerate(content if isinstance(content, list) else [[content]]):
            for across, value in enumerate(row):
                sheet[address].offset(down, across).value = value
    for name, text in dict(names).items():
        workbook.defined_names[name] = DefinedName(name, attr_text=text)
    return workbook


def add_solver(sheet, decisions, constraints, **settings):
    """Each constraint is its left side, a relation and its right side. Ranges are given without sheet or dollars."""

    def stated(text):
        try:
            areas = [openpyxl.utils.absolute_coordinate(area) for area in text.split(",")]
        except (AttributeError, ValueError):
            return str(text).removeprefix("=")
        return ",".join(f"'{sheet.title}'!{area}" for area in areas)

    names = {"adj": decisions, "num": len(constraints), "neg": 1, "typ": 2, "eng": 2, "ver": 3}
    for number, (left, relation, right) in enumerate(constraints, 1):
        names |= {f"lhs{number}": left, f"rel{number}": RELATIONS[relation], f"rhs{number}": right}
    for name, text in (names | settings).items():
        defined = DefinedName(f"solver_{name}", attr_text=stated(text), hidden=True)
        sheet.defined_names[defined.name] = defined


def solver_book(cells, decisions, constraints, names=(), path="plan.xlsx", **settings):
    workbook = workbook_with(cells, names)
    add_solver(workbook["Plan"], decisions, constraints, **settings)
    workbook.save(path)
    return path


def recalculated(paths):
    """Copies that LibreOffice has opened, calculated and saved."""
    for path in paths:
        # It calculates only what has no saved value, and openpyxl drops those.
        openpyxl.load_workbook(path).save(path)
    profile = f"-env:UserInstallation={Path.cwd().as_uri()}/profile"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, *paths], check=True, capture_output=True)
    return [Path("again", path) for path in paths]
