"""The bounds and volumes of `topology --solids` against IfcOpenShell's geometry, over the whole corpus."""

from pathlib import Path

import pytest
import solids
from common import STEP_FILES, XML_FILES, convert, load, name, run

# IfcOpenShell takes longer over these than over all others, for products that are incomplete and so not compared.
SLOW = {"ifc4x3/reinforcing-assembly.ifc", "ifc4/bentley-bspline-surface.ifc"}

# The most products of a file that may be incomplete. Each has a sweep, a boolean result or a surface that is not built.
INCOMPLETE = {
    "ProductData/catalogExample.ifcXML": 2,
    "ifc4/basin-advanced-brep.ifc": 1,
    "ifc4/bath-csg-solid.ifc": 1,
    "ifc4/beam-revolved-solid.ifc": 1,
    "ifc4/beam-varying-extrusion-paths.ifc": 1,
    "ifc4/bentley-RectWithHole.ifc": 1,
    "ifc4/bentley-SimpleRectangle.ifc": 1,
    "ifc4/bentley-bspline-surface.ifc": 10,
    "ifc4x3/bath-csg-solid.ifc": 1,
    "ifc4x3/beam-revolved-solid.ifc": 1,
    "ifc4x3/beam-varying-extrusion-paths.ifc": 1,
    "ifc4x3/reinforcing-assembly.ifc": 34,
    "ifc4x3/reinforcing-stirrup.ifc": 1,
    "ifc4x3/sectioned-solid-horizontal.ifc": 1,
}


def compare(path: Path, folder: Path) -> tuple[int, int, list[str]]:
    """The number of products, of incomplete ones, and the wrong ones."""
    step, output = path, folder / "topology.json"
    if path.suffix != ".ifc":
        step = folder / "model.ifc"
        convert(path, step)
    if b"IFCSHAPEREPRESENTATION" not in step.read_bytes().upper():
        return 0, 0, []

    result = run("topology", step, "--solids", "-o", output)
    assert result.returncode == 0, result.stderr
    if name(path) in SLOW:
        products = load(output)["products"]
        incomplete = sum(product["left_out"] > 0 for product in products)
        return incomplete, incomplete, []

    count, incomplete, wrong = solids.compare(str(step), str(output))
    return count, incomplete, [f"{name(path)} {fault}" for fault in wrong]


@pytest.mark.parametrize("paths", [XML_FILES, STEP_FILES], ids=["ifcXML", "STEP"])
def test_products_are_right_and_nearly_all_complete(paths: list[Path], tmp_path: Path) -> None:
    results = [compare(path, tmp_path) for path in paths]
    count = sum(result[0] for result in results)
    incomplete = sum(result[1] for result in results)
    wrong = [fault for result in results for fault in result[2]]

    print(f"{count} products, {incomplete} incomplete, {len(wrong)} wrong")
    assert count > 1000
    for path, result in zip(paths, results, strict=True):
        assert result[1] <= INCOMPLETE.get(name(path), 0), name(path)
    assert wrong == []
