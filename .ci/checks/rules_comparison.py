"""Sets `ifcxml validate --rules` beside IfcOpenShell, rule by rule and instance by instance."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import ifcopenshell
import numpy
from common import report
from rules_oracle import Verdict, verdicts

Instance = ifcopenshell.entity_instance

SUBCONTEXT = "IfcGeometricRepresentationSubContext"
# IfcOpenShell has one release for each name that a STEP file can give.
RELEASES = {"IFC2X3": "IFC2X3", "IFC4": "IFC4_ADD2_TC1", "IFC4X3_ADD2": "IFC4X3_ADD2"}
# The codes of faults that hide a value from a rule.
HIDING = {
    "aggregate-size",
    "dangling-reference",
    "missing-attribute",
    "unknown-entity",
    "wrong-reference",
    "wrong-type",
}


@dataclass(frozen=True)
class Difference:
    """A case in which the two differ, as docs/validation.md lists it."""

    reason: str
    rules: str
    # IfcOpenShell's verdict, or None for either.
    theirs: Verdict | None
    applies: Callable[[Instance], bool] = lambda _: True


def has_flat_axis(solid: Instance) -> bool:
    location, direction = solid.Axis.Location, solid.Axis.Axis
    ratios = direction.DirectionRatios if direction else (0, 0, 1)
    return len(getattr(location, "Coordinates", "xyz")) < 3 or len(ratios) < 3 or not any(ratios)


def is_determined(placement: Instance) -> bool:
    """Whether a placement has coordinates and sound axes."""
    dimension = 3 if placement.is_a("IfcAxis2Placement3D") else 2
    given = [direction.DirectionRatios for direction in list(placement)[1:] if direction]
    if not placement.Location.is_a("IfcCartesianPoint") or any(len(ratios) != dimension for ratios in given):
        return False

    if dimension == 3:
        z = placement.Axis.DirectionRatios if placement.Axis else (0, 0, 1)
        x = placement.RefDirection.DirectionRatios if placement.RefDirection else (1, 0, 0)
        given = [numpy.cross(z, x)]
    return len(placement.Location.Coordinates) > 1 and all(map(any, given))


def is_colour(style: Instance) -> bool:
    return style.is_a("IfcColourSpecification") or style.is_a("IfcPreDefinedColour")


DIFFERENCES = [
    Difference("letter case of text", "IfcBoxAlignment.WR1", Verdict.HOLDS, lambda it: not it.BoxAlignment.islower()),
    Difference(
        "select types",
        "IfcFillAreaStyle.WR11 IfcFillAreaStyle.WR13 "
        "IfcFillAreaStyle.MaxOneColour IfcFillAreaStyle.ConsistentHatchStyleDef",
        Verdict.HOLDS,
        lambda it: any(map(is_colour, it.FillStyles)),
    ),
    Difference(
        "letter case of attributes",
        "IfcDimensionCurveDirectedCallout.WR42 IfcStructuredDimensionCallout.WR31",
        Verdict.HOLDS,
    ),
    Difference(
        "UNKNOWN taken for FALSE",
        "IfcRevolvedAreaSolid.WR31 IfcRevolvedAreaSolid.WR32 "
        "IfcRevolvedAreaSolid.AxisStartInXY IfcRevolvedAreaSolid.AxisDirectionInXY",
        Verdict.BROKEN,
        has_flat_axis,
    ),
    Difference(
        "UNKNOWN taken for FALSE",
        "IfcSeamCurve.SameSurface",
        Verdict.BROKEN,
        lambda it: len(it.AssociatedGeometry) < 2,
    ),
    Difference(
        "the first of a set",
        "IfcDoorLiningProperties.WR35 IfcDoorPanelProperties.WR31 IfcDoorPanelProperties.ApplicableToType "
        "IfcWindowLiningProperties.WR34 IfcWindowPanelProperties.ApplicableToType",
        None,
        lambda it: len(it.DefinesType) > 1,
    ),
    Difference(
        "schema: the transformer's type",
        "IfcTransformer.CorrectTypeAssigned",
        Verdict.BROKEN,
        lambda it: it.IsTypedBy[0].RelatingType.is_a("IfcTransformerType"),
    ),
    Difference(
        "schema: the swept disk",
        "IfcBooleanClippingResult.FirstOperandType",
        Verdict.BROKEN,
        lambda it: it.FirstOperand.is_a("IfcSweptDiskSolid"),
    ),
    Difference("schema: the farad", "IfcNamedUnit.WR1", None, lambda it: it.UnitType == "ELECTRICCAPACITANCEUNIT"),
    Difference("schema: advanced voids", "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces", None),
    Difference(
        "schema: the third area",
        "IfcSurfaceReinforcementArea.NonnegativeArea1 IfcSurfaceReinforcementArea.NonnegativeArea2",
        Verdict.HOLDS,
        lambda it: any(len(areas or ()) == 3 and areas[2] < 0 for areas in (it[1], it[2])),
    ),
]


@dataclass
class Comparison:
    # How often both gave a rule each verdict.
    agreed: Counter[tuple[str, Verdict]] = field(default_factory=Counter)
    # How often each reason accounted for a difference.
    explained: Counter[str] = field(default_factory=Counter)
    unexplained: list[str] = field(default_factory=list)

    def is_seen_both_ways(self, rule: str) -> bool:
        return bool(self.agreed[rule, Verdict.HOLDS] and self.agreed[rule, Verdict.BROKEN])

    def add(self, path: Path) -> None:
        """Compares on one STEP file."""
        model = ifcopenshell.open(path)
        findings = report("validate", path, "--rules", "--schema", RELEASES[model.schema_identifier])["findings"]
        ours = {(each["rule"], number(each) if "." in each["rule"] else 0) for each in findings if "rule" in each}
        faulty = {number(each) for each in findings if each["code"] in HIDING and "id" in each}

        theirs = verdicts(model)
        for rule, instance in sorted(ours | theirs.keys()):
            verdict = theirs.get((rule, instance))

            if verdict == (Verdict.BROKEN if (rule, instance) in ours else Verdict.HOLDS):
                self.agreed[rule, verdict] += 1
            elif reason := reason_for(model, rule, instance, verdict, faulty):
                self.explained[reason] += 1
            else:
                subject = model.by_id(instance) if instance else "the model"
                self.unexplained.append(f"{path.name}: for IfcOpenShell, {rule} is {verdict} on {subject}")


def parent_links(instance: Instance) -> tuple[Instance, ...]:
    return instance.Decomposes if instance.is_a("IfcSpatialStructureElement") else ()


def number(finding: dict[str, str]) -> int:
    return int(finding["id"].removeprefix("i"))


def reason_for(model: ifcopenshell.file, rule: str, id: int, theirs: Verdict | None, faulty: set[int]) -> str | None:
    if theirs == Verdict.CRASHED:
        return "IfcOpenShell crashes"

    subjects = [model.by_id(id)] if id else model.by_type("IfcGeometricRepresentationContext")
    reached = [each for subject in subjects for each in model.traverse(subject, 3)]
    if theirs == Verdict.BROKEN and any(each.id() in faulty for each in [*reached, *parent_links(subjects[0])]):
        return "another fault"

    if rule == "IfcRepresentationContextSameWCS":
        systems = [context.WorldCoordinateSystem for context in subjects if not context.is_a(SUBCONTEXT)]
        if theirs == Verdict.BROKEN and any(it.is_a(SUBCONTEXT) and it.Precision == 1 for it in subjects):
            return "a subcontext's precision"
        if theirs == Verdict.BROKEN:
            return None if all(map(is_determined, systems)) else "UNKNOWN taken for FALSE"

        is_overlooked = model.schema != "IFC4X3" and len({system.Location.Coordinates for system in systems}) > 1
        return "schema: the contexts' origins" if is_overlooked else None

    for known in DIFFERENCES:
        if rule in known.rules.split() and known.theirs in (None, theirs) and known.applies(subjects[0]):
            return known.reason
    return None
