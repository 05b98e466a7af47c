//! Each kind of edit changes its own place and no other.

use super::*;
use ifcxml::{OwnedValue, WriteOptions};

#[test]
fn an_edit_that_is_undone_leaves_no_trace() {
    let mut model = kept(ODDITIES);
    assert_eq!(saved(&model), ODDITIES);

    let wall = at(&model, "wall");
    model.unset(wall, "Name").unwrap();
    model.set(wall, "Name", "Wand für außen").unwrap();
    let added = model.add("IfcSlab", []).unwrap();
    model.remove(added).unwrap();
    assert_eq!(saved(&model), ODDITIES);
}

#[test]
fn xml_attributes_are_set_unset_and_added_in_the_schemas_order() {
    assert_edit(
        "  <IfcWall  id = 'w' Name='a'   Tag='&#116;' ObjectType='x' />",
        |model| {
            let wall = at(model, "w");
            model.set(wall, "Name", "Bob's \"<wall>\"\n")?;
            model.set(wall, "GlobalId", "g")?;
            model.set(wall, "PredefinedType", "SHEAR")?;
            model.unset(wall, "ObjectType")
        },
        "  <IfcWall  id = 'w' GlobalId='g' Name='Bob&apos;s \"&lt;wall&gt;\"&#10;'   Tag='&#116;' PredefinedType='shear' />",
    );
}

#[test]
fn the_other_numbers_of_a_list_keep_their_spelling() {
    let list = |text: &str| format!("  <IfcCartesianPointList3D id='p' CoordList='{text}'/>");
    let rows = [[0.0, 1e-5, 2.5], [3.0, 4.0, 5.0], [6.0, 7.0, 8.0]];
    assert_edit(
        &list("0. 1.E-05 2\n    3 4,0 5"),
        |model| model.set(at(model, "p"), "CoordList", rows),
        &list("0. 1.E-05 2.5\n    3 4,0 5 6.0 7.0 8.0"),
    );
}

#[test]
fn a_child_goes_where_the_xsd_has_it() {
    assert_edit(
        r#"
  <IfcWall id="w">
    <OwnerHistory/> <!-- unknown -->
    <!-- the body -->
    <Representation xsi:type="IfcProductDefinitionShape"/>
  </IfcWall>
  <IfcSlab id="s"/>
  <IfcLocalPlacement/>"#,
        |model| {
            let placement = model.by_type("IfcLocalPlacement").next().unwrap().handle();
            model.set(at(model, "w"), "ObjectPlacement", placement)?;
            model.set(at(model, "s"), "ObjectPlacement", placement)
        },
        r#"
  <IfcWall id="w">
    <OwnerHistory/> <!-- unknown -->
    <ObjectPlacement xsi:type="IfcLocalPlacement" ref="i3" xsi:nil="true"/>
    <!-- the body -->
    <Representation xsi:type="IfcProductDefinitionShape"/>
  </IfcWall>
  <IfcSlab id="s">
    <ObjectPlacement xsi:type="IfcLocalPlacement" ref="i3" xsi:nil="true"/>
  </IfcSlab>
  <IfcLocalPlacement id="i3"/>"#,
    );
}

#[test]
fn a_value_in_a_select_keeps_its_element_unless_its_type_changes() {
    let property = |value: &str| {
        format!(
            "  <IfcPropertySingleValue id='p'><NominalValue> {value} </NominalValue></IfcPropertySingleValue>"
        )
    };
    let before = property("<ifclabel-wrapper><![CDATA[a]]><!-- b --></ifclabel-wrapper>");
    for (value, after) in [
        (OwnedValue::typed("IfcLabel", "c&d"), "<ifclabel-wrapper>c&amp;d<!-- b --></ifclabel-wrapper>"),
        (OwnedValue::typed("IfcInteger", 1), "<IfcInteger-wrapper>1</IfcInteger-wrapper><!-- b -->"),
    ] {
        assert_edit(&before, |model| model.set(at(model, "p"), "NominalValue", value), &property(after));
    }
}

const POLYLINE: &str = r#"
  <IfcPolyline id="line">
    <Points>
      <IfcCartesianPoint pos="1" id="a" Coordinates="0. 0."/>
      <!-- the corner -->
      <IfcCartesianPoint pos="2" id="b" Coordinates="1. 0."/>
      <IfcCartesianPoint pos="3" Coordinates="1. 1."/>
    </Points>
  </IfcPolyline>"#;

#[test]
fn items_come_and_go_and_their_positions_follow() {
    assert_edit(
        POLYLINE,
        |model| {
            model.remove(at(model, "b"))?;
            let point = model.add("IfcCartesianPoint", [("Coordinates", [0.0, 1.0].into())])?;
            model.set_id(point, "d")?;
            model.append(at(model, "line"), "Points", point)
        },
        r#"
  <IfcPolyline id="line">
    <Points>
      <IfcCartesianPoint pos="1" id="a" Coordinates="0. 0."/>
      <!-- the corner -->
      <IfcCartesianPoint pos="2" Coordinates="1. 1."/>
      <IfcCartesianPoint ref="d" xsi:nil="true" pos="3"/>
    </Points>
  </IfcPolyline>
  <IfcCartesianPoint id="d" Coordinates="0.0 1.0"/>"#,
    );
}

#[test]
fn an_outsized_position_is_not_counted_on_from() {
    let item = format!(r#"<IfcCartesianPoint pos="{}" id="a"/>"#, usize::MAX);
    assert_edit(
        &format!(r#"<IfcPolyline id="line"><Points>{item}</Points></IfcPolyline>"#),
        |model| model.append(at(model, "line"), "Points", at(model, "a")),
        &format!(
            r#"<IfcPolyline id="line"><Points>{item}<IfcCartesianPoint ref="a" xsi:nil="true"/></Points></IfcPolyline>"#
        ),
    );
}

#[test]
fn a_definition_moves_with_its_item() {
    assert_edit(
        POLYLINE,
        |model| {
            let line = model.by_id("line").unwrap();
            let mut points: Vec<_> = line.follow_all("Points").map(Instance::handle).collect();
            points.rotate_right(1);
            model.set(line.handle(), "Points", points)
        },
        r#"
  <IfcPolyline id="line">
    <Points>
      <IfcCartesianPoint Coordinates="1. 1." pos="1"/>
      <IfcCartesianPoint pos="2" id="a" Coordinates="0. 0."/>
      <!-- the corner -->
      <IfcCartesianPoint pos="3" id="b" Coordinates="1. 0."/>
    </Points>
  </IfcPolyline>"#,
    );
}

#[test]
fn a_definition_outlives_the_instance_that_held_it() {
    assert_edit(
        r#"
  <IfcEdge id="first" xmlns:v="urn:example:vendor">
    <!-- shared -->
    <EdgeStart xsi:type="IfcVertexPoint" id="v">
      <!-- the origin -->
      <VertexGeometry xsi:type="IfcCartesianPoint"
                      Coordinates="0. 0." v:surveyed="yes"/>
    </EdgeStart>
    <EdgeEnd ref="v"/>
  </IfcEdge>
  <IfcEdge><EdgeStart ref="v"/></IfcEdge>"#,
        |model| model.remove(at(model, "first")),
        r#"
  <!-- shared -->
  <IfcVertexPoint id="v" xmlns:v="urn:example:vendor">
    <!-- the origin -->
    <VertexGeometry xsi:type="IfcCartesianPoint"
                    Coordinates="0. 0." v:surveyed="yes"/>
  </IfcVertexPoint>
  <IfcEdge><EdgeStart ref="v"/></IfcEdge>"#,
    );
}

#[test]
fn a_removed_instance_takes_its_lines_and_references_along() {
    assert_edit(
        "  <IfcVertex id='a'/>\n\n  <IfcVertex id='b'/>\n\n  <IfcVertex id='c'/> <!-- c -->\n  <IfcEdge>\n    <EdgeStart ref='a'/><EdgeEnd ref='b'/>\n  </IfcEdge>\n  <IfcVertex ref='b'/>",
        |model| model.remove_all([at(model, "b"), at(model, "c")]),
        "  <IfcVertex id='a'/>\n\n  <!-- c -->\n  <IfcEdge>\n    <EdgeStart ref='a'/>\n  </IfcEdge>",
    );
}

const STOREYS: &str = r#"
  <IfcBuildingStorey id="ground">
    <ContainsElements>
      <IfcRelContainedInSpatialStructure GlobalId="rel">
        <RelatedElements><IfcWall id="wall"/></RelatedElements>
      </IfcRelContainedInSpatialStructure>
    </ContainsElements>
  </IfcBuildingStorey>
  <IfcBuildingStorey id="upper"/>"#;

#[test]
fn a_relationship_moves_to_the_inverse_of_its_new_owner() {
    assert_edit(
        STOREYS,
        |model| {
            model.set(model.by_global_id("rel").unwrap().handle(), "RelatingStructure", at(model, "upper"))
        },
        r#"
  <IfcBuildingStorey id="ground">
  </IfcBuildingStorey>
  <IfcBuildingStorey id="upper">
    <ContainsElements>
      <IfcRelContainedInSpatialStructure GlobalId="rel">
        <RelatedElements><IfcWall id="wall"/></RelatedElements>
      </IfcRelContainedInSpatialStructure>
    </ContainsElements>
  </IfcBuildingStorey>"#,
    );
}

#[test]
fn a_relationship_is_added_under_its_owner_and_removed_from_there() {
    assert_edit(
        STOREYS,
        |model| {
            model.remove(model.by_global_id("rel").unwrap().handle())?;
            let voids =
                model.add("IfcRelVoidsElement", [("RelatingBuildingElement", at(model, "wall").into())])?;
            model.set_id(voids, "voids")
        },
        r#"
  <IfcBuildingStorey id="ground">
  </IfcBuildingStorey>
  <IfcWall id="wall"><HasOpenings xsi:type="IfcRelVoidsElement" ref="voids" xsi:nil="true"/></IfcWall>
  <IfcBuildingStorey id="upper"/>
  <IfcRelVoidsElement id="voids"/>"#,
    );
}

#[test]
fn references_follow_an_id_and_an_entity() {
    let body = |id: &str, entity: &str| {
        format!(
            "  <IfcEdge><EdgeStart xsi:type='{entity}' id='{id}'/><EdgeEnd href='#{id}'/></IfcEdge>
  <IfcTopologyRepresentation><Items><{entity} ref='{id}'></{entity}></Items></IfcTopologyRepresentation>"
        )
    };
    assert_edit(
        &body("v", "IfcVertex"),
        |model| {
            model.set_entity(at(model, "v"), "IfcVertexPoint")?;
            model.set_id(at(model, "v"), "corner")
        },
        &body("corner", "IfcVertexPoint"),
    );
}

#[test]
fn an_extra_changes_key_by_key() {
    assert_edit(
        "  <IfcWall id='w' Colour='red' Old='1'>\n    <Finish>plaster</Finish>\n    <Note >stays</Note>\n  </IfcWall>",
        |model| {
            let wall = at(model, "w");
            model.set_extra(wall, "Colour", "blue")?;
            model.unset_extra(wall, "Old")?;
            model.set_extra(wall, "{urn:example:vendor}batch", 7)?;
            model.set_extra(wall, "Finish", ["lime", "paint"])
        },
        "  <IfcWall id='w' Colour='blue' xmlns:a0='urn:example:vendor' a0:batch='7'>\n    <Finish>lime</Finish>\n    <Finish>paint</Finish>\n    <Note >stays</Note>\n  </IfcWall>",
    );
}

#[test]
fn clearing_an_extra_removes_each_thing_that_it_held() {
    assert_edit(
        "  <IfcMaterial id='m'/>
  <IfcMaterialLayer id='l' Name='a' Lot='7'>
    <Name>b</Name>
    <Material ref='m' href='https://example.com/oak'/>
    <Note/> words
  </IfcMaterialLayer>",
        |model| model.clear_extra(at(model, "l")),
        "  <IfcMaterial id='m'/>
  <IfcMaterialLayer id='l' Name='a'>
    <Material ref='m'/>
  </IfcMaterialLayer>",
    );
}

#[test]
fn a_relationship_without_its_inverses_element_leaves_its_owner_too() {
    assert_edit(
        "  <IfcProject>\n    <IfcRelDeclares id='r'/>\n  </IfcProject>",
        |model| model.unset(at(model, "r"), "RelatingContext"),
        "  <IfcProject>\n  </IfcProject>\n  <IfcRelDeclares id='r'/>",
    );
}

#[test]
fn the_header_is_edited_or_added() {
    let edit = |model: &mut Model| {
        let header = model.header_mut();
        (header.name, header.author, header.documentation) = (Some("a".into()), Some("b".into()), None);
        Ok(())
    };
    let after = "  <header>\n    <name>a</name>\n    <author>b</author>\n  </header>\n  <IfcWall/>";
    assert_edit("  <IfcWall/>", edit, after);
    assert_edit(
        "  <header>\n    <author>x</author>\n    <author>y</author>\n    <documentation/>\n  </header>\n  <IfcWall/>",
        edit,
        after,
    );
}

#[test]
fn a_reference_that_repeats_a_value_keeps_repeating_it() {
    let body = |name: &str| {
        format!(
            "  <IfcWall id='w' Name='{name}'/>\n  <IfcGroup><Link xsi:type='IfcWall' ref='w' Name='{name}'/></IfcGroup>"
        )
    };
    assert_edit(&body("a"), |model| model.set(at(model, "w"), "Name", "b"), &body("b"));
}

#[test]
fn rows_that_other_attributes_implied_are_spelt_out_when_those_change() {
    let points = "<IfcCartesianPoint/>".repeat(6);
    let body = format!(
        "<IfcBSplineSurfaceWithKnots id='s' UDegree='1' UMultiplicities='2 2'><ControlPointsList>{points}</ControlPointsList></IfcBSplineSurfaceWithKnots>"
    );
    let mut model = kept(&attribute_layout(Release::Ifc4Add2, &body));
    model.set(at(&model, "s"), "UMultiplicities", [2, 1, 2]).unwrap();
    assert!(saved(&model).contains("arraySize='2 3'"));
}

#[test]
fn a_fragment_stays_one_while_its_root_can_hold_everything() {
    let root = format!("<IfcEdge xmlns=\"{}\" {XSI}", Release::Ifc4Add2.namespace());
    let before = format!("<!-- a -->\n{root} id=\"e\">\n\t<EdgeEnd xsi:nil=\"true\"/>\n</IfcEdge>\n");
    let add_vertex = |model: &mut Model| {
        let point = model.add("IfcCartesianPoint", [])?;
        model.add("IfcVertexPoint", [("VertexGeometry", point.into())])
    };
    let start = "\t<EdgeStart xsi:type=\"IfcVertexPoint\" id=\"i2\">\n\t\t<VertexGeometry xsi:type=\"IfcCartesianPoint\" id=\"i1\"/>\n\t</EdgeStart>\n\t<EdgeEnd";
    assert_document_edit(
        &before,
        |model| add_vertex(model).and_then(|vertex| model.set(at(model, "e"), "EdgeStart", vertex)),
        &before.replace("\t<EdgeEnd", start),
    );

    let mut model = kept(&before);
    add_vertex(&mut model).unwrap();
    let text = saved(&model);
    assert!(text.starts_with("<!-- a -->\n<ifcXML "), "{text}");
    assert!(
        text.contains(
            "id=\"e\">\n\t\t<EdgeEnd xsi:nil=\"true\"/>\n\t</IfcEdge>\n\t<IfcCartesianPoint id=\"i1\"/>\n"
        ),
        "{text}"
    );
}

#[test]
fn the_document_around_embedded_ifcxml_stays_as_it_is() {
    let message = |body: &str, id: &str| {
        let ifcxml = attribute_layout(Release::Ifc4Add2, body);
        let second =
            format!("<IfcRelVoidsElement><RelatingBuildingElement ref='{id}'/></IfcRelVoidsElement>");
        format!("<Message>\n<Subject ref='w'/>\n{ifcxml}\n{second}<Reply href='#s'/>\n</Message>")
    };
    let options = ReadOptions::new().keep_source(true).embedded(true);
    let mut model = options.read_str(&message("  <IfcWall id='w'/>\n  <IfcSlab id='s'/>", "w")).unwrap();
    model.set_id(at(&model, "w"), "wall").unwrap();
    model.remove(at(&model, "s")).unwrap();
    model.add("IfcBeam", []).unwrap();

    let expected = message("  <IfcWall id='wall'/>\n  <IfcBeam id='i2'/>", "wall");
    assert_eq!(ifcxml::to_string(&model, Format::Xml).unwrap(), expected);
}

#[test]
fn only_edited_places_are_warned_of() {
    let mut model = kept(ODDITIES);
    model.set(at(&model, "wall"), "Name", "a\u{1}b").unwrap();
    model.set_id(at(&model, "up"), "no name").unwrap();

    let (text, warnings) = write(&model, Format::Xml);
    assert_eq!(codes(&warnings), ["illegal-character", "id-replaced"]);
    assert!(text.contains("name=\"a\u{fffd}b\"") && text.contains("<IfcDirection id=\"i"));
    assert_eq!(ifcxml::to_string(&model, Format::Xml).unwrap_err().code(), Code::IllegalCharacter);
    let strict = WriteOptions::new().format(Format::Xml).strict(true);
    assert_eq!(strict.write(std::io::sink(), &model).unwrap_err().code(), Code::Strict);
}

#[test]
fn a_file_that_cannot_take_an_edit_is_written_anew_with_a_warning() {
    // Without its only instance, this file would name no release.
    let text = format!("<ifcXML><IfcWall xmlns='{}' id='w'/></ifcXML>", Release::Ifc4x3Add2.namespace());
    let mut model = kept(&text);
    model.remove(at(&model, "w")).unwrap();

    let (text, warnings) = write(&model, Format::Xml);
    assert_eq!(codes(&warnings), ["source-not-kept"]);
    assert_same(&ifcxml::from_str(&text).unwrap(), &model);
    assert!(ifcxml::to_string(&model, Format::Xml).is_err());
}

#[test]
fn options_that_ask_for_another_form_get_it() {
    let nested = WriteOptions::new().format(Format::Xml).nested(true);
    let plain = ifcxml::from_str(HOUSE).unwrap();
    assert_eq!(nested.write_string(&kept(HOUSE)).unwrap(), nested.write_string(&plain).unwrap());
}
