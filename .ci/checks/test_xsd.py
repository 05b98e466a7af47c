"""The generated XSDs beside the published ones, and the writer's output for every entity."""

import os
import re
import subprocess
from functools import cache
from pathlib import Path

import pytest
import xsd
from common import ROOT, STEP_FILES, XML_FILES, convert, name
from lxml import etree

NAMESPACES = {
    "IFC2X3": "http://www.iai-tech.org/ifcXML/IFC2x3/FINAL",
    "IFC4_ADD2": "http://www.buildingsmart-tech.org/ifcXML/IFC4/Add2",
    "IFC4X3_ADD2": "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/ADD2",
}
# The round-trip test writes these when IFCXML_EVERY_ENTITY names a folder.
EVERY_ENTITY = Path(os.environ.get("IFCXML_EVERY_ENTITY", ROOT / "target/every-entity"))

OPENING = '<HasOpenings ref="a" xsi:nil="true"/>'
ELEMENT = '<EdgeElement ref="a" xsi:nil="true"/>'
OBJECTS = '<RelatedObjects><IfcWall ref="a" xsi:nil="true"/></RelatedObjects>'
RELATING = '<RelatingObject xsi:type="IfcWall" ref="a" xsi:nil="true"/>'
POINTS = '<IfcCartesianPoint ref="a" xsi:nil="true"/>' * 2
STYLE = '<IfcStyledItem ref="a" xsi:nil="true"/>'
PROBES = {
    "one opening": f"<IfcWall>{OPENING}</IfcWall>",
    "two openings": f"<IfcWall>{OPENING * 2}</IfcWall>",
    "aggregates with RelatingObject": f"<IfcRelAggregates>{RELATING}{OBJECTS}</IfcRelAggregates>",
    "by object with RelatingObject": f"<IfcRelDefinesByObject>{OBJECTS}{RELATING}</IfcRelDefinesByObject>",
    "by object without": f"<IfcRelDefinesByObject>{OBJECTS}</IfcRelDefinesByObject>",
    "edge without vertices": "<IfcEdge/>",
    "oriented edge": f"<IfcOrientedEdge>{ELEMENT}</IfcOrientedEdge>",
    "oriented edge with start": f'<IfcOrientedEdge><EdgeStart ref="a" xsi:nil="true"/>{ELEMENT}</IfcOrientedEdge>',
    "styled directly": f'<IfcOrientedEdge><StyledByItem ref="a" xsi:nil="true"/>{ELEMENT}</IfcOrientedEdge>',
    "styled in a container": f"<IfcOrientedEdge><StyledByItem>{STYLE}</StyledByItem>{ELEMENT}</IfcOrientedEdge>",
    "unit": '<IfcSIUnit UnitType="lengthunit" Name="metre"/>',
    "unit with dimensions": "<IfcSIUnit><Dimensions/></IfcSIUnit>",
    "upper-case enumerator": '<IfcSIUnit Name="METRE"/>',
    "derived precision": '<IfcGeometricRepresentationSubContext Precision="1"/>',
    "wall without GlobalId": "<IfcWall/>",
    "ref without nil": '<IfcPolyline ref="a"/>',
    "abstract nil": '<IfcVertexPoint><VertexGeometry ref="a" xsi:nil="true"/></IfcVertexPoint>',
    "typed nil": '<IfcVertexPoint><VertexGeometry xsi:type="IfcCartesianPoint" ref="a" xsi:nil="true"/></IfcVertexPoint>',
    "dangling": '<IfcWall><OwnerHistory ref="nowhere" xsi:nil="true"/></IfcWall>',
    "wrong target": '<IfcWall><OwnerHistory ref="a" xsi:nil="true"/></IfcWall>',
    "qualified cType": f'<IfcPolyline><Points ifc:cType="list">{POINTS}</Points></IfcPolyline>',
    "unqualified cType": f'<IfcPolyline><Points cType="list">{POINTS}</Points></IfcPolyline>',
    "itemType": f'<IfcPolyline><Points ifc:itemType="ifc:IfcCartesianPoint">{POINTS}</Points></IfcPolyline>',
    "line feed": '<IfcWall Description="a&#10;b"/>',
    "long label": f'<IfcWall Name="{"x" * 256}"/>',
    "short row": '<IfcCartesianPointList3D CoordList="1 2 3 4"/>',
    "NaN": '<IfcCartesianPoint Coordinates="NaN"/>',
    "negative length": '<IfcCircleProfileDef Radius="-1"/>',
    "two authors": "<header><author/><author/></header>",
}


@cache
def generated(namespace: str) -> etree.XMLSchema:
    [release] = (release for release, known in NAMESPACES.items() if known == namespace)
    return etree.XMLSchema(file=str(ROOT / f"xsd/{release}.xsd"))


def verdicts(path: Path) -> tuple[bool, bool] | None:
    """Whether the generated and the published XSD accept a file, if there is a generated one for it."""
    tree = etree.parse(path, etree.XMLParser(huge_tree=True, resolve_entities=False, recover=True))
    unit = tree.find("{*}uos")
    namespace = etree.QName(tree.getroot() if unit is None else unit).namespace
    return (generated(namespace).validate(tree), not xsd.errors(str(path))) if namespace in NAMESPACES.values() else None


@pytest.mark.parametrize("path", sorted(ROOT.glob("xsd/*.xsd")), ids=name)
def test_it_compiles_in_xmllint(path: Path) -> None:
    result = subprocess.run(["xmllint", "--noout", "--schema", path, "-"], input=b"<other/>", capture_output=True, check=False)
    assert result.returncode == 3 and b"parser" not in result.stderr, result.stderr


def test_the_verdicts_on_the_corpus_agree(tmp_path: Path) -> None:
    found = {name(path): pair for path in XML_FILES if (pair := verdicts(path))}
    print(f"{len(found)} corpus files, of which {sum(pair[1] for pair in found.values())} are valid")
    # The corpus has no ifcXML of IFC4X3, so its STEP files stand in.
    for path in STEP_FILES:
        convert(path, tmp_path / "a.ifcxml")
        found[name(path)] = verdicts(tmp_path / "a.ifcxml")
    assert len(found) > len(STEP_FILES) and [file for file, pair in found.items() if pair[0] != pair[1]] == []


@pytest.mark.parametrize("release", ["IFC4_ADD2", "IFC4X3_ADD2"])
def test_the_verdicts_on_the_probes_agree(release: str, tmp_path: Path) -> None:
    uri, path, differences = NAMESPACES[release], tmp_path / "probe.ifcxml", []
    for probe, body in PROBES.items():
        declarations = f'xmlns="{uri}" xmlns:ifc="{uri}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        path.write_text(f'<ifcXML {declarations}>{body}<IfcWall id="a"/></ifcXML>')
        differences += [probe] if verdicts(path) in ((True, False), (False, True)) else []
    # See docs/writing.md: only with optional ends is the restriction to IfcOrientedEdge legal.
    assert differences == (["edge without vertices"] if release == "IFC4X3_ADD2" else [])


@pytest.mark.parametrize("release", [*NAMESPACES, "IFC4", "IFC4_ADD1", "IFC4_ADD2_TC1", "IFC4X1", "IFC4X2"])
def test_every_entity_is_valid_or_warned_of(release: str, tmp_path: Path) -> None:
    written = tmp_path / "all.ifcxml"
    warned = set(re.findall(r"beyond-xsd.*\n.* in (\w+) ", convert(EVERY_ENTITY / f"{release}.json", written)))
    lines = written.read_text(encoding="utf-8").split("\n")

    def entity_at(error: str) -> str:
        upwards = reversed(lines[: int(error.split(":")[1])])
        return next(found[1] for line in upwards if (found := re.match(r' *<(\w+) id="', line)))

    errors = xsd.errors(str(written))
    print(release, sorted(warned))
    assert {entity_at(error) for error in errors} == warned, errors[:5]
    if release in NAMESPACES:
        validator = generated(NAMESPACES[release])
        validator.validate(etree.parse(written))
        assert {entity_at(f":{error.line}") for error in validator.error_log} == warned
