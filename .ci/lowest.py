"""Prints pip constraints that pin each requirement in pyproject.toml to the lowest version that it allows."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = [line for name in ("fast", "excel", "test", "bench") for line in project["optional-dependencies"][name]]
for requirement in sorted({*project["dependencies"], *extras}):
    print(requirement.partition(",")[0].replace(">=", "=="))
