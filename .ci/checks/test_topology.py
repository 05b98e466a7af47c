"""The topology of known shapes, and buildingSMART's labelled shells."""

from pathlib import Path

import pytest
from common import SHARED, name, report

CORPUS = SHARED / "corpus"
RULES = {"gem001": "shell-edge-use", "brp002": "shell-connected"}
LABELLED = sorted(path for path in CORPUS.glob("topology/*.ifc") if not path.name.startswith("na-"))


def codes(path: Path) -> list[str]:
    return [finding["code"] for finding in report("validate", path)["findings"]]


@pytest.mark.parametrize("cube", ["ifcxml/Standards-builds/cube-advanced-brep.ifcxml", "step/ifc4/brep-model.ifc"])
def test_a_cube_is_one_closed_shell(cube: str) -> None:
    [shell] = report("topology", CORPUS / cube)["shells"]
    assert [shell[key] for key in ("vertices", "edges", "faces", "closed", "genus")] == [8, 12, 6, True, 0]


def test_the_step_advanced_cube_uses_eight_edges_one_way() -> None:
    [finding] = report("topology", CORPUS / "step/ifc4/cube-advanced-brep.ifc")["findings"]
    assert finding["code"] == "shell-edge-use" and finding["message"].startswith("8 of 12 edges")


def test_structural_members_have_their_lengths() -> None:
    edges = report("topology", CORPUS / "ifcxml/Standards-builds/structural-curve-member.ifcxml")["edges"]
    assert sorted(edge["length"] for edge in edges) == [120, 120, 192]


@pytest.mark.parametrize("path", LABELLED, ids=name)
def test_a_labelled_shell_gets_its_label(path: Path) -> None:
    label, rule = path.name.split("-")[:2]
    assert (RULES[rule] in codes(path)) == (label == "fail")


def test_one_turned_edge_of_an_advanced_brep_is_found() -> None:
    stem = "topology/na-gem001-no_window_dev_rac_basic_sample_project"
    assert codes(CORPUS / f"{stem}.ifc").count("shell-edge-use") == 0
    assert codes(CORPUS / f"{stem}_changed_edge_orientation.ifc").count("shell-edge-use") == 1
