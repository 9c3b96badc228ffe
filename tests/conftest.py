import os
from functools import cache

import pytest
from excel_stand_in import real_xlwings
from hypothesis import HealthCheck, settings
from libreoffice import running_office
from support import ROOT, run

for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES"):
    os.environ.pop(variable, None)
os.environ["LANG"] = "C.UTF-8"  # so that messages are in English on any machine
os.environ["COLUMNS"] = "120"  # and wrap alike in any terminal
settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(scope="session")
def xlwings_udfs():
    with real_xlwings() as real:
        yield real


@pytest.fixture(scope="session")
def live(tmp_path_factory):
    """Builds the live workbook of an example study, once."""

    @cache
    def build(name, lang="en"):
        path = tmp_path_factory.mktemp("live") / f"{name}.xlsm"
        assert run("new", path, "--from", ROOT / "workbooks" / f"{name}.xlsx", "--lang", lang).exit_code == 0
        return path

    return build


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """LibreOffice is slow to start, so there is one."""
    with running_office(tmp_path_factory.mktemp("office")) as running:
        yield running
