"""The tests run against the installed package."""

import os
from pathlib import Path

import pytest

import ifcxml

ROOT = Path(__file__).resolve().parents[2]
CORPUS = Path(os.environ.get("IFCXML_SHARED", ROOT.parent / "shared")) / "corpus/ifcxml"


@pytest.fixture
def house():
    return ROOT / "examples/house.ifcxml"


@pytest.fixture
def office():
    return ROOT / "examples/office.ifc"


@pytest.fixture
def model(house):
    return ifcxml.open(house)


@pytest.fixture
def corpus():
    if not CORPUS.is_dir() and "IFCXML_SHARED" not in os.environ:
        pytest.skip("the public files are not here")
    paths = [path for path in CORPUS.glob("*/*") if path.suffix != ".ifc" and path.name != "templates.ifcxml"]
    assert len(paths) == 98
    return sorted(paths)
