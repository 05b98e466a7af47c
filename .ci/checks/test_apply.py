"""`ifcxml apply` on the corpus: sheets that openpyxl and LibreOffice saved again, and edits that IfcOpenShell sees.

It takes a fixed sample of the corpus, or all of it with IFCXML_WHOLE_CORPUS=1.
"""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

import ifcopenshell
import openpyxl
import pytest
from common import ROOT, STEP_FILES, XML_FILES, convert, name, run
from ifcopenshell.util.element import get_psets

OFFICE = ROOT / "examples/office.ifc"
CORPUS = [*XML_FILES, *STEP_FILES]
SAMPLE = [path for path in CORPUS if path.stat().st_size < 1_000_000][::8]
MODELS = [OFFICE, *(CORPUS if os.environ.get("IFCXML_WHOLE_CORPUS") else SAMPLE)]

# Each way through LibreOffice: its locale, what it opens, and what it saves. The numbers of a CSV filter are the
# delimiter, the quote and the encoding, where 76 is UTF-8 and 1 is Windows-1252.
CSV = "Text - txt - csv (StarCalc)"
WAYS = {
    "xlsx": ("en-US", "xlsx", "xlsx"),
    "ods": ("en-US", "xlsx", "ods"),
    "english-csv": ("en-US", "xlsx", f"csv:{CSV}:44,34,76"),
    "german-csv": ("de-DE", "xlsx", f"csv:{CSV}:59,34,1"),
    "english-csv-from-csv": ("en-US", "csv", f"csv:{CSV}:44,34,76"),
    "german-csv-from-csv": ("de-DE", "csv", f"csv:{CSV}:59,34,1"),
}
# Quoted fields are not taken for text, and dates and the like are detected, as they are by Excel.
OPEN_CSV = f"--infilter={CSV}:44,34,76,1,,0,false,true"

LOCALE_SETTING = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""

EDITS_PER_MODEL = 20
TEXT_TYPES = ("IfcLabel", "IfcText", "IfcIdentifier")


def sheet_of(folder: Path, model: Path, extension: str) -> Path:
    return folder / f"sheet{MODELS.index(model)}.{extension}"


@pytest.fixture(scope="module")
def sheets(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder with the xlsx and the CSV of each model, and a folder in it for each way through LibreOffice."""
    soffice = shutil.which("soffice")
    assert soffice, "these checks need LibreOffice Calc"
    folder = tmp_path_factory.mktemp("sheets")

    for model in MODELS:
        for extension in ("xlsx", "csv"):
            result = run("elements", model, "-o", sheet_of(folder, model, extension))
            assert result.returncode == 0, result.stderr

    for way, (locale, opened, saved) in WAYS.items():
        profile = folder / locale
        if not profile.exists():
            (profile / "user").mkdir(parents=True)
            (profile / "user/registrymodifications.xcu").write_text(LOCALE_SETTING.format(locale))

        command = [soffice, f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        command += [OPEN_CSV] if opened == "csv" else []
        command += ["--convert-to", saved, "--outdir", str(folder / way)]
        command += [str(sheet_of(folder, model, opened)) for model in MODELS]
        subprocess.run(command, capture_output=True, check=True)
    return folder


def apply_unedited(model: Path, sheet: Path, folder: Path) -> set[str]:
    """Checks that the sheet changes nothing, and returns the cells that are reported as damaged."""
    expected, output = model, folder / f"applied{model.suffix}"
    if model.suffix.lower() != ".ifcxml":
        expected, output = folder / "converted.ifc", folder / "applied.ifc"
        convert(model, expected)

    result = run("apply", model, sheet, "-o", output)
    assert (result.returncode, result.stdout) == (0, "no differences\n"), result.stderr
    assert output.read_bytes() == expected.read_bytes()
    return set(re.findall(r"\w!([A-Z]+\d+)\b", result.stderr))


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_a_sheet_that_openpyxl_saved_changes_nothing(model: Path, sheets: Path, tmp_path: Path) -> None:
    openpyxl.load_workbook(sheet_of(sheets, model, "xlsx")).save(tmp_path / "saved.xlsx")
    assert apply_unedited(model, tmp_path / "saved.xlsx", tmp_path) == set()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("model", MODELS, ids=name)
def test_a_sheet_that_libreoffice_saved_changes_nothing(model: Path, way: str, sheets: Path, tmp_path: Path) -> None:
    saved = WAYS[way][2].split(":")[0]
    damaged = apply_unedited(model, sheet_of(sheets / way, model, saved), tmp_path)
    if saved != "csv":
        assert damaged == set()


def test_libreoffice_saves_what_the_checks_are_about(sheets: Path, tmp_path: Path) -> None:
    german = sheet_of(sheets / "german-csv", OFFICE, "csv").read_bytes()
    assert b";0,24;" in german
    assert b"Caf\xe9" in german

    # The rooms 001 and 002 and the tag 007 lose their zeros, also where other rows name the rooms.
    damaged = apply_unedited(OFFICE, sheet_of(sheets / "german-csv-from-csv", OFFICE, "csv"), tmp_path)
    cells = openpyxl.load_workbook(sheet_of(sheets, OFFICE, "xlsx")).active.iter_rows()
    assert damaged == {cell.coordinate for row in cells for cell in row if cell.value in ("001", "002", "007")}


def all_psets(file: Any) -> dict[int, dict[tuple[str, str], Any]]:
    """Each object's values by set and name, without the ids that IfcOpenShell puts among them."""

    def without_ids(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: without_ids(inner) for key, inner in value.items() if key != "id"}
        return str(value) if isinstance(value, ifcopenshell.entity_instance) else value

    return {
        element.id(): {
            (pset, key): value
            for pset, values in without_ids(get_psets(element)).items()
            for key, value in values.items()
        }
        for element in file.by_type("IfcObjectDefinition")
    }


def other_instances(file: Any) -> list[str]:
    """All that an edit of an occurrence's properties has no business with."""
    parts = ("IfcProperty", "IfcPhysicalQuantity", "IfcPropertySetDefinition", "IfcRelDefinesByProperties")
    describers = ("IfcRelDefinesByTemplate", "IfcRelDeclares")
    return sorted(str(instance) for instance in file if not any(map(instance.is_a, (*parts, *describers))))


def edited_value(file: Any, found: Any, number: int) -> Any:
    """Another value of the same type for a single value or a quantity, or else None."""
    if not isinstance(found, dict) or "id" not in found:
        return None
    holder, value = file.by_id(found["id"]), found.get("value")
    if not holder.is_a("IfcPropertySingleValue") and not holder.is_a("IfcPhysicalSimpleQuantity"):
        return None

    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + 1
    if isinstance(value, float) and value > 0:
        return float(f"{value / 2:.6g}")
    if isinstance(value, str) and found.get("value_type") in TEXT_TYPES:
        return f"Größe; {number:03}"
    return None


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_seeded_edits_show_in_ifcopenshell_and_nowhere_else(model: Path, tmp_path: Path) -> None:
    step, sheet, output = tmp_path / "a.ifc", tmp_path / "a.xlsx", tmp_path / "b.ifc"
    convert(model, step)
    # STEP has one label for all editions of IFC4, so the first reading of it may add attributes.
    convert(step, step)
    if "/* ifcxml release: IFC4X" in step.read_text():
        # The label of IFC4X1 and IFC4X2 depends on the entities in use, so new properties may change it.
        convert(step, step, "--migrate", "IFC4X3")
    assert run("elements", step, "-o", sheet).returncode == 0
    before = ifcopenshell.open(str(step))
    expected = all_psets(before)

    workbook = openpyxl.load_workbook(sheet)
    header, *rows = workbook.active.iter_rows()
    columns: dict[str, list[int]] = {}
    for index, cell in enumerate(header):
        for title in {cell.value, re.sub(r" \[[^\[]*\]$", "", cell.value)}:
            columns.setdefault(title, []).append(index)

    rows = [row for row in rows if not before.by_id(int(row[0].value[1:])).is_a("IfcTypeObject")]
    chooser = random.Random(name(model))
    workbook.active.cell(1, len(header) + 1, "Survey.Remark")

    for number, row in enumerate(chooser.sample(rows, min(len(rows), EDITS_PER_MODEL))):
        element = before.by_id(int(row[0].value[1:]))
        workbook.active.cell(row[0].row, len(header) + 1, f"00{number}")
        expected[element.id()]["Survey", "Remark"] = f"00{number}"

        candidates = []
        for pset, values in get_psets(element, verbose=True).items():
            for key, found in values.items():
                cells = [row[index] for index in columns.get(f"{pset}.{key}", []) if row[index].value is not None]
                value = edited_value(before, found, number)
                if len(cells) == 1 and value is not None:
                    candidates.append((cells[0], (pset, key), value))
        for cell, key, value in chooser.sample(candidates, min(len(candidates), 3)):
            cell.value = expected[element.id()][key] = value
    workbook.save(sheet)

    result = run("apply", step, sheet, "-o", output)
    assert result.returncode == 0, result.stderr
    after = ifcopenshell.open(str(output))
    assert all_psets(after) == expected
    assert other_instances(after) == other_instances(before)
