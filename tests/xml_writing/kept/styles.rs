//! What an edit adds is spelt as the file spells its own.

use super::*;
use crate::support::generate::Generator;
use ifcxml::{OwnedValue, WriteOptions};

fn add_property(model: &mut Model) -> ifcxml::Result<()> {
    let values = [("Name", "Mass".into()), ("NominalValue", OwnedValue::typed("IfcMassMeasure", 2.5))];
    let property = model.add("IfcPropertySingleValue", values)?;
    model.append(at(model, "i1"), "HasProperties", property)
}

#[test]
fn in_a_file_of_the_writers_own_every_entity_is_added_as_the_writer_would_write_it() {
    for release in [Release::Ifc2x3, Release::Ifc4Add2, Release::Ifc4x3Add2] {
        let mut generator = Generator::new(release, 0, false);
        generator.model = kept(&write(&Model::new(release), Format::Xml).0);
        generator.model.header_mut().time_stamp = Some("2026-01-02T03:04:05".into());
        release.schema().entities().iter().for_each(|entity| generator.add_filled(entity));

        let mut anew = Vec::new();
        let options = WriteOptions::new().format(Format::Xml).namespace(release.namespace());
        let expected_warnings = options.write(&mut anew, &generator.model).unwrap();
        let (text, warnings) = write(&generator.model, Format::Xml);
        for (found, expected) in text.split('\n').zip(str::from_utf8(&anew).unwrap().split('\n')) {
            assert_eq!(found, expected, "{release}");
        }

        let causes = |warnings: Vec<ifcxml::Diagnostic>| {
            let causes = warnings.into_iter().map(|warning| (warning.message, warning.attribute));
            causes.collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(causes(warnings), causes(expected_warnings));
    }
}

#[test]
fn line_ends_tabs_quotes_and_href() {
    let document = |item: &str, property: &str| {
        let namespace = Release::Ifc4Add2.namespace();
        format!(
            "<ifcXML xmlns='{namespace}' xmlns:s='http://www.w3.org/2001/XMLSchema-instance'>
\t<IfcPropertySet id='i1'>
\t\t<HasProperties>
\t\t\t<IfcPropertySingleValue s:nil='true' href='i2' />{item}
\t\t</HasProperties>
\t</IfcPropertySet>
\t<IfcPropertySingleValue id='i2' />{property}
</ifcXML>"
        )
        .replace('\n', "\r\n")
    };
    let property = "
\t<IfcPropertySingleValue id='i3' Name='Mass'>
\t\t<NominalValue>
\t\t\t<IfcMassMeasure-wrapper>2.5</IfcMassMeasure-wrapper>
\t\t</NominalValue>
\t</IfcPropertySingleValue>";
    let after = document("\n\t\t\t<IfcPropertySingleValue s:nil='true' href='i3' />", property);
    assert_document_edit(&document("", ""), add_property, &after);
}

#[test]
fn one_line_with_prefixes_and_without_xsi() {
    let document =
        |body: &str| format!(r#"<n:ifcXML xmlns:n="{}">{body}</n:ifcXML>"#, Release::Ifc4Add2.namespace());
    let after = format!(
        r#"<n:IfcPropertySet id="i1"><n:HasProperties><n:IfcPropertySingleValue ref="i2" {XSI} xsi:nil="true"/></n:HasProperties></n:IfcPropertySet><n:IfcPropertySingleValue id="i2" Name="Mass"><n:NominalValue><n:IfcMassMeasure-wrapper>2.5</n:IfcMassMeasure-wrapper></n:NominalValue></n:IfcPropertySingleValue>"#
    );
    assert_document_edit(&document(r#"<n:IfcPropertySet id="i1"/>"#), add_property, &document(&after));
}

#[test]
fn ifc4_in_the_element_layout() {
    let document = |body: &str| {
        format!(
            r#"<doc:iso_10303_28 xmlns:doc="urn:oid:1.0.10303.28.2.1.3" xmlns:exp="urn:oid:1.0.10303.28.2.1.1" {XSI}>
 <doc:express schema_name="IFC4"/>
 <uos xmlns="http://www.iai-tech.org/ifcXML/IFC2x2/FINAL">
  <IfcDirection id="i2">
   <DirectionRatios exp:cType="list">
    <exp:double-wrapper exp:pos="0">1.</exp:double-wrapper>{body}
 </uos>
</doc:iso_10303_28>"#
        )
    };
    let before = document(
        r#"
   </DirectionRatios>
  </IfcDirection>
  <IfcMeasureWithUnit id="i3"><ValueComponent><IfcReal-wrapper>1.</IfcReal-wrapper></ValueComponent></IfcMeasureWithUnit>
  <IfcPropertySet id="i1"/>"#,
    );
    let after = document(
        r#"
    <exp:double-wrapper exp:pos="1">0.5</exp:double-wrapper>
   </DirectionRatios>
  </IfcDirection>
  <IfcMeasureWithUnit id="i3"><ValueComponent><IfcReal-wrapper>1.</IfcReal-wrapper></ValueComponent></IfcMeasureWithUnit>
  <IfcPropertySet id="i1">
   <HasProperties exp:cType="set">
    <IfcPropertySingleValue ref="i4" xsi:nil="true"/>
   </HasProperties>
  </IfcPropertySet>
  <IfcPropertySingleValue id="i4">
   <Name>Mass</Name>
   <NominalValue>
    <IfcMassMeasure-wrapper>2.5</IfcMassMeasure-wrapper>
   </NominalValue>
  </IfcPropertySingleValue>"#,
    );
    let edit = |model: &mut Model| {
        model.append(at(model, "i2"), "DirectionRatios", 0.5)?;
        add_property(model)
    };
    assert_document_edit(&before, edit, &after);
}

#[test]
fn ifc2x3_keeps_the_element_of_an_absent_header_field() {
    let absent = ELEMENT_LAYOUT.replace("<ex:name>lintel</ex:name>", "<?ifcxml absent?><ex:name/>");
    let released = ELEMENT_LAYOUT.replace(">lintel</ex:name>", "><?ifcxml absent?></ex:name>");
    let set_name = |name: Option<&'static str>| {
        move |model: &mut Model| {
            model.header_mut().name = name.map(Into::into);
            Ok(())
        }
    };
    assert_document_edit(ELEMENT_LAYOUT, set_name(None), &absent);
    assert_document_edit(&absent, set_name(Some("lintel")), ELEMENT_LAYOUT);
    assert_document_edit(&released, set_name(Some("lintel")), ELEMENT_LAYOUT);
}

#[test]
fn a_code_page_keeps_its_bytes_and_takes_any_name() {
    // Shift_JIS has two codes for this sign, and an encoder gives 0x81E0.
    let document = |attributes: &[u8]| {
        let start = b"<?xml version='1.0' encoding='Shift_JIS'?><ifcXML><!-- \x87\x90 --><IfcWall id='w' Tag='\x87\x90'";
        [start, attributes, b"/></ifcXML>"].concat()
    };
    let mut model = ReadOptions::new().keep_source(true).read(&document(b"")[..]).unwrap();
    model.set_extra(at(&model, "w"), "Größe", "ö").unwrap();

    let mut bytes = Vec::new();
    ifcxml::to_writer(&mut bytes, &model, Format::Xml).unwrap();
    assert_eq!(
        bytes.escape_ascii().to_string(),
        document(b" Gr_x00F6__x00DF_e='&#246;'").escape_ascii().to_string()
    );
    assert_same(&ifcxml::from_slice(&bytes).unwrap(), &model);
}

#[test]
fn what_only_looks_like_a_tag_is_passed_over() {
    let document = |name: &str| {
        format!(
            r#"<?xml version="1.0"?>
<!DOCTYPE ifcXML [<!-- <IfcDoor> -->]>
<ifcXML>
  <!-- it's <IfcDoor id="d"> --><?note "<IfcDoor>?>
  <IfcSlab id="s" Name="it's />" Tag='a ">'><Description><![CDATA[</IfcSlab>']]></Description></IfcSlab>
  <IfcWall id="w" Tag="/>" Name="{name}"/>
</ifcXML>"#
        )
    };
    assert_document_edit(
        &document("old"),
        |model| model.set(at(model, "w"), "Name", "new"),
        &document("new"),
    );
}
