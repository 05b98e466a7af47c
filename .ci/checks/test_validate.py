"""`ifcxml validate` beside `ifcopenshell.validate`, on the STEP corpus and on single faults put into it."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import ifcopenshell.validate
import pytest
import rules_oracle
from common import STEP_FILES, name, report

# The rules that IfcOpenShell checks only among its WHERE rules, or not at all: see docs/validation.md.
AMONG_WHERE_RULES = {"value-range", "single-project", "advanced-face", "loop-closed", "loop-continuous"}
OURS_ALONE = {"aggregate-unique", "string-width", "date-time"}
# Their only fault is a `$` in the header, which is not checked here.
UNSET_DESCRIPTION = {"ifc4/air-terminal-element.ifc", "ifc4/structural-curve-member.ifc"}

REAL = r"-?\d+\.[\dE+-]*"
ROOTED = r"=\s*IFC(?:BEAM|WALL|SLAB|COLUMN|BUILDING|BUILDINGELEMENTPROXY)\("
# The code that each fault must raise, a pattern, and its replacement.
FAULTS = [
    ("missing-attribute", rf"({ROOTED})'[^']*'", r"\1$"),
    ("missing-attribute", r"(IFCAXIS2PLACEMENT3D\()#\d+", r"\1$"),
    ("abstract-entity", r"DATA;", "DATA;#900000=IFCREPRESENTATIONITEM();"),
    ("unknown-entity", r"DATA;", "DATA;#900000=IFCWALLL($);"),
    ("wrong-type", rf"(IFCCARTESIANPOINT\(\(){REAL}", r"\1'x'"),
    ("wrong-type", r"\.METRE\.", ".YARD."),
    ("wrong-reference", r"(#\d+)(\s*=\s*IFCAXIS2PLACEMENT3D\()#\d+", r"\1\2\1"),
    ("dangling-reference", r"(IFCAXIS2PLACEMENT3D\()#\d+", r"\1#900000"),
    ("duplicate-id", r"#\d+\s*=\s*IFCCARTESIANPOINT[^;]*;", r"\g<0>\g<0>"),
    ("attribute-count", r"(IFCCARTESIANPOINT\([^)]*\))", r"\1,$"),
    ("aggregate-size", r"(IFCCARTESIANPOINT\(\()", r"\g<1>1.,2.,3.,"),
    ("aggregate-size", r"(IFCCARTESIANPOINTLIST3D\(\(\()", r"\g<1>1.,"),
    ("aggregate-unique", r"(IFCPOLYLOOP\(\()(#\d+)", r"\1\2,\2"),
    ("inverse-cardinality", r"#\d+(\s*=\s*IFCRELAGGREGATES\()'[^']*'([^;]*;)", r"\g<0>#900000\1'0mutation0000000000000'\2"),
    ("string-width", r"DATA;", f"DATA;#900000=IFCMATERIAL('{'x' * 256}',$,$);"),
    ("value-range", rf"(IFCEXTRUDEDAREASOLID\([^;]*,\s*){REAL}\)", r"\1-1.)"),
    ("global-id", rf"({ROOTED}')[^']", r"\1"),
    ("global-id", rf"({ROOTED}')[^']", r"\g<1>9"),
    ("unique-rule", rf"#\d+{ROOTED}('[^']*')[^;]*;", r"\g<0>#900000=IFCGROUP(\1,$,$,$,$);"),
    ("date-time", r"DATA;", "DATA;#900000=IFCEVENTTIME($,$,$,'2026-02-30T00:00:00',$,$,$);"),
    ("single-project", r"#\d+(\s*=\s*IFCPROJECT\()'[^']*'([^;]*;)", r"\g<0>#900000=IFCPROJECT('0mutation0000000000000',$,'P',$,$,$,$,$,$);"),
]
MUTATIONS_PER_FAULT = 6


def our_errors(path: Path) -> set[str]:
    return {finding["code"] for finding in report("validate", path)["findings"] if finding["severity"] == "error"}


def is_valid_for_ifcopenshell(path: Path, where_rules: bool = False) -> bool:
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(path), log)
    if log.statements or not where_rules:
        return not log.statements
    return all(verdict == rules_oracle.Verdict.HOLDS for verdict in rules_oracle.verdicts(ifcopenshell.open(path)).values())


@pytest.mark.parametrize("path", STEP_FILES, ids=name)
def test_the_verdict_on_the_corpus_agrees(path: Path) -> None:
    errors = our_errors(path)
    assert not errors or path.parent.name != "ifc4x3"
    expected = not errors - AMONG_WHERE_RULES and name(path) not in UNSET_DESCRIPTION
    assert is_valid_for_ifcopenshell(path) == expected, errors
    assert not errors & AMONG_WHERE_RULES or not is_valid_for_ifcopenshell(path, where_rules=True)


def mutations(pattern: str, replacement: str, start: int) -> Iterator[str]:
    small = [path for path in STEP_FILES if path.stat().st_size < 40_000 and path.parent.name != "ifc2x3"]
    for path in (small[(start + 7 * step) % len(small)] for step in range(len(small))):
        text, count = re.subn(pattern, replacement, path.read_text(encoding="latin-1"), count=1)
        if count and not our_errors(path):
            yield text


@pytest.mark.parametrize("number", range(len(FAULTS)), ids=[fault[0] for fault in FAULTS])
def test_the_verdict_on_single_faults_agrees(number: int, tmp_path: Path) -> None:
    code, pattern, replacement = FAULTS[number]
    path, verdicts = tmp_path / "mutant.ifc", Counter[bool]()
    for _, text in zip(range(MUTATIONS_PER_FAULT), mutations(pattern, replacement, number)):
        path.write_text(text, encoding="latin-1")
        assert our_errors(path) == {code}
        verdicts[is_valid_for_ifcopenshell(path, code in AMONG_WHERE_RULES)] += 1
    assert verdicts.total() == MUTATIONS_PER_FAULT
    # IfcOpenShell notices a repeated id only where that breaks something else.
    assert code == "duplicate-id" or list(verdicts) == [code in OURS_ALONE]
