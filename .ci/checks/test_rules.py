"""`ifcxml validate --rules` beside IfcOpenShell's rules: on the corpus, on mutants of it, and on generated models.

With `-s`, pytest shows how many rules were seen both to hold and to be broken. `IFCXML_SEED` chooses other models.
"""

import os
from pathlib import Path

import ifcopenshell
import ifcopenshell.validate
import pytest
from common import SHARED, STEP_FILES, TWINS, XML_FILES, convert, name, report
from rules_comparison import Comparison
from rules_models import Generator, hints
from rules_oracle import Rule, Verdict, rules, verdicts

SEED = int(os.environ.get("IFCXML_SEED", "10303"))
SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3_ADD2"]
LABELLED = SHARED / "corpus/rules"
EXPECTED = dict(line.split("\t") for line in (LABELLED / "EXPECTED.tsv").read_text().splitlines()[1:])

# How many scenes a rule gets in each round, until it has been seen both ways.
ROUNDS = [3, 6, 12, 24, 48]
# A rule that calls a function has many cases, so it gets this many more in the first round.
FUNCTION_SCENES = 40


def broken_rules(path: Path) -> set[str]:
    return {finding["rule"] for finding in report("validate", path, "--rules")["findings"] if "rule" in finding}


@pytest.mark.parametrize("file", EXPECTED)
def test_the_oracle_is_ifcopenshells_own_runner(file: str) -> None:
    found = verdicts(ifcopenshell.open(LABELLED / file))
    not_holding = {rule for (rule, _), verdict in found.items() if verdict != Verdict.HOLDS}
    assert ",".join(sorted(not_holding)) == EXPECTED[file]


@pytest.mark.parametrize("path", [*(LABELLED / file for file in EXPECTED), *STEP_FILES, *TWINS], ids=name)
def test_step_files_break_the_same_rules(path: Path) -> None:
    comparison = Comparison()
    comparison.add(path)
    assert comparison.unexplained == []


@pytest.mark.parametrize("path", XML_FILES, ids=name)
def test_xml_files_break_the_same_rules(path: Path, tmp_path: Path) -> None:
    warnings = convert(path, tmp_path / "model.ifc")
    comparison = Comparison()
    comparison.add(tmp_path / "model.ifc")
    assert comparison.unexplained == []

    # A NaN can break a rule, and STEP cannot hold it.
    in_xml, in_step = broken_rules(path), broken_rules(tmp_path / "model.ifc")
    assert in_xml >= in_step if "cannot hold NaN" in warnings else in_xml == in_step


def test_mutants_break_the_same_rules(tmp_path: Path) -> None:
    comparison = Comparison()
    for place, path in enumerate(path for path in STEP_FILES if path.stat().st_size < 60_000):
        model = ifcopenshell.open(path)
        generator = Generator(model.schema_identifier, SEED + place)
        generator.add_mutant(model, 25)

        (tmp_path / path.name).write_text(generator.text(), encoding="utf-8")
        comparison.add(tmp_path / path.name)

    broken = [count for (_, verdict), count in comparison.agreed.items() if verdict == Verdict.BROKEN]
    print(f"\nmutants: {sum(broken)} breaches of {len(broken)} rules agree; {dict(comparison.explained)}")
    assert comparison.unexplained == []
    assert len(broken) > 50


@pytest.mark.parametrize("schema", SCHEMAS)
def test_generated_models_break_the_same_rules(schema: str, tmp_path: Path) -> None:
    comparison = Comparison()
    of_entities = [rule for rule in rules(schema) if rule.scope == "entity"]

    def compare(generator: Generator) -> None:
        (tmp_path / "model.ifc").write_text(generator.text())
        comparison.add(tmp_path / "model.ifc")

    def unseen() -> list[Rule]:
        return [rule for rule in of_entities if not comparison.is_seen_both_ways(rule.name)]

    for place, scenes in enumerate(ROUNDS):
        generator = Generator(schema, SEED + place)
        for rule in unseen():
            leaning = hints(schema, rule)
            for _ in range(scenes + (FUNCTION_SCENES if leaning.calls_function and place == 0 else 0)):
                generator.add_scene(rule.declaration, leaning)
        compare(generator)

    # A global rule has one verdict for each file.
    same_system = next(rule for rule in rules(schema) if rule.name == "IfcRepresentationContextSameWCS")
    for place in range(30):
        generator = Generator(schema, SEED + place)
        for entity in 2 * ["IfcGeometricRepresentationContext"] + place % 3 * ["IfcProject"]:
            generator.add_scene(entity, hints(schema, same_system))
        compare(generator)

    missed = [rule.name for rule in unseen()]
    print(f"\n{schema}: {len(of_entities) - len(missed)} of {len(of_entities)} rules seen both ways; not {missed}")
    print(f"{comparison.agreed.total()} verdicts agree; {dict(comparison.explained)}")
    assert comparison.unexplained == []
    assert len(missed) < 0.05 * len(of_entities)
    assert all(comparison.is_seen_both_ways(rule.name) for rule in rules(schema) if rule.scope == "file")


@pytest.mark.parametrize("path", [*(LABELLED / file for file in EXPECTED), *STEP_FILES], ids=name)
def test_the_verdict_on_the_header_agrees(path: Path, tmp_path: Path) -> None:
    header_only = tmp_path / "header.ifc"
    header_only.write_bytes(path.read_bytes().partition(b"DATA;")[0] + b"DATA;ENDSEC;END-ISO-10303-21;")

    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(header_only), log)
    codes = {finding["code"] for finding in report("validate", header_only, "--rules")["findings"]}
    assert ("header" in codes) == bool(log.statements)
