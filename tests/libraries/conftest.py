from importlib.util import find_spec

import pytest


@pytest.fixture(autouse=True)
def offline_in_a_fresh_folder(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "pypsa" in request.node.name.lower() and find_spec("pypsa"):
        pytest.importorskip("pypsa").options.general.allow_network_requests = False


def calliope_of(version):
    calliope = pytest.importorskip("calliope")
    if not calliope.__version__.startswith(version):
        pytest.skip(f"needs Calliope {version}")
    return calliope
