"""The walls of each corpus building, as a model of their own."""

from pathlib import Path
from typing import Any

import ifcopenshell
import pytest
from common import name, report, run
from comparison import as_step, faults, models, moved, shapes


def walls(path: Path) -> list[dict[str, Any]]:
    return report("elements", path, "--type", "IfcWall")["elements"]


def findings(path: Path) -> set[tuple[str, str | None]]:
    """Each rule or code with its instance. An extract keeps ids, so an old finding excuses only itself."""
    found = report("validate", path, "--rules")["findings"]
    return {(each.get("rule", each["code"]), each.get("id")) for each in found}


@pytest.mark.parametrize("source", models(400_000), ids=name)
def test_walls_make_a_valid_file_with_the_same_entries(source: Path, tmp_path: Path) -> None:
    if not walls(source):
        pytest.skip("no walls")
    step, output = as_step(source, tmp_path), tmp_path / "walls.ifc"
    result = run("extract", step, "--type", "IfcWall", "-o", output)
    assert result.returncode == 0, result.stderr

    assert walls(output) == walls(step)
    if faults(step):
        pytest.skip("not valid")
    assert faults(output) == []
    assert findings(output) <= findings(step)

    before, after = (shapes(ifcopenshell.open(path), "IfcWall") for path in (step, output))
    assert moved(before, after) == []
