//! One building gives the same entries in every release and format.

use super::*;
use ifcxml::{Format, OwnedValue, Release};
use serde_json::json;

fn building(release: Release) -> ifcxml::Result<Model> {
    let mut model = Model::new(release);
    let is_ifc2x3 = release == Release::Ifc2x3;

    let storey = model.add("IfcBuildingStorey", [("Name", "Ground floor".into())])?;
    let wall = model.add("IfcWall", [("Name", "South wall".into())])?;
    let kind = model.add("IfcWallType", [("Name", "Brick 240".into())])?;
    let brick = model.add("IfcMaterial", [("Name", "Brick".into())])?;
    let system = model.add("IfcClassification", [("Name", "Costs".into())])?;
    let code = if is_ifc2x3 { "ItemReference" } else { "Identification" };
    let class = model
        .add("IfcClassificationReference", [(code, "331".into()), ("ReferencedSource", system.into())])?;
    let document = model.add("IfcDocumentReference", [(code, "A-1".into())])?;
    let group = model.add("IfcGroup", [("Name", "Shell".into())])?;

    model.add(
        "IfcRelContainedInSpatialStructure",
        [("RelatedElements", [wall].into()), ("RelatingStructure", storey.into())],
    )?;
    for (relationship, member, attribute, target) in [
        ("IfcRelDefinesByType", wall, "RelatingType", kind),
        ("IfcRelAssociatesMaterial", kind, "RelatingMaterial", brick),
        ("IfcRelAssociatesClassification", kind, "RelatingClassification", class),
        ("IfcRelAssociatesDocument", wall, "RelatingDocument", document),
        ("IfcRelAssignsToGroup", wall, "RelatingGroup", group),
    ] {
        model.add(relationship, [("RelatedObjects", [member].into()), (attribute, target.into())])?;
    }

    let length = [("UnitType", "LENGTHUNIT".into()), ("Prefix", "MILLI".into()), ("Name", "METRE".into())];
    let millimetre = model.add("IfcSIUnit", length)?;
    let units = model.add("IfcUnitAssignment", [("Units", [millimetre].into())])?;
    model.add("IfcProject", [("UnitsInContext", units.into())])?;

    elements::set_property(&mut model, kind, "Common", "IsExternal", true)?;
    elements::set_property(&mut model, wall, "Common", "FireRating", "REI 30")?;
    let length = OwnedValue::typed("IfcLengthMeasure", 4000.0);
    elements::set_property(&mut model, wall, "BaseQuantities", "Length", length)?;
    Ok(model)
}

#[test]
fn a_wall_has_the_same_entry_everywhere() {
    let expected = json!({
        "id": "i2", "type": "IfcWall", "Name": "South wall", "parent": "i1", "storey": "Ground floor",
        "type_object": {"id": "i3", "type": "IfcWallType", "Name": "Brick 240"},
        "materials": ["Brick"],
        "classifications": [{"system": "Costs", "code": "331"}],
        "documents": [{"id": "i7", "code": "A-1"}],
        "groups": [{"id": "i8", "type": "IfcGroup", "Name": "Shell"}],
        "properties": {"Common": {"FireRating": "REI 30", "IsExternal": true}},
        "quantities": {"BaseQuantities": {"Length": 4000.0}},
        "units": {"BaseQuantities": {"Length": "mm"}},
    });

    for &release in Release::ALL {
        let model = building(release).unwrap();
        assert_eq!(entry(&model, "i2"), expected, "{release}");

        for format in [Format::Xml, Format::Json, Format::Step] {
            assert_eq!(entry(&support::through(&model, format), "i2"), expected, "{release} as {format:?}");
        }
    }
}

#[test]
fn a_renamed_entity_goes_by_either_name() {
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let model =
            model_of(schema, "#1=IFCWALL(..,'Wall'); #2=IFCWALLTYPE(..,'Type'); #3=IFCSPACE(..,'Room');");
        for (entity, expected) in [
            ("IfcBuildingElement", "Wall"),
            ("IFCBUILTELEMENT", "Wall"),
            ("IfcBuildingElementType", "Type"),
            ("IfcBuiltElementType", "Type"),
        ] {
            assert_eq!(
                names(Selection::new().entity(entity).select(&model).unwrap()),
                [expected],
                "{schema}"
            );
        }
    }
}
