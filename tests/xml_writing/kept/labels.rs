//! What a kept text says of its format, release and encoding.

use super::*;
use ifcxml::WriteOptions;

#[test]
fn step_and_json_are_not_kept_and_say_so() {
    let model = ifcxml::from_str(HOUSE).unwrap();
    for format in [Format::Step, Format::Json, Format::JsonLines] {
        let text = write(&model, format).0;
        let model = kept(&text);
        assert_eq!((codes(model.warnings()), ifcxml::validate(&model)), (vec!["source-not-kept"], vec![]));
        assert_eq!(
            ReadOptions::new().keep_source(true).strict(true).read_str(&text).unwrap_err().code(),
            Code::Strict
        );

        assert_eq!(codes(&write(&model, format).1), ["source-not-kept"]);
        assert!(WriteOptions::new().format(format).strict(true).write(Vec::new(), &model).is_err());
        assert!(ifcxml::to_string(&model, format).is_ok() && write(&model, Format::Xml).1.is_empty());
    }
}

#[test]
fn a_text_that_was_read_as_another_release_is_not_saved_under_its_label_in_silence() {
    let text = attribute_layout(Release::Ifc4Add2, "<IfcMaterial id='tar' Name='Tar'/>");
    let mut model =
        ReadOptions::new().keep_source(true).release(Release::Ifc4x3Add2).read_str(&text).unwrap();
    assert_eq!(write(&model, Format::Xml), (text.clone(), vec![]));

    model.set(at(&model, "tar"), "Name", "Pitch").unwrap();
    let (saved, warnings) = write(&model, Format::Xml);
    assert_eq!((saved, codes(&warnings)), (text.replace("Tar", "Pitch"), vec!["release-label"]));

    model.add("IfcRoad", [("GlobalId", "0000000000000000000001".into())]).unwrap();
    let (saved, warnings) = write(&model, Format::Xml);
    assert_eq!(codes(&warnings), ["source-not-kept"]);
    assert_same(&ifcxml::from_str(&saved).unwrap(), &model);
    assert!(ifcxml::to_string(&model, Format::Xml).is_err());
}

#[test]
fn a_string_declares_the_encoding_that_it_has() {
    let document = |label: &str, name: &str| {
        let body = attribute_layout(Release::Ifc4Add2, &format!("<IfcMaterial id='a' Name='{name}'/>"));
        format!("<?xml version='1.0' encoding='{label}'?>{body}")
    };
    let latin1 = |text: String| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();

    for (bytes, label, name) in [
        (latin1(document("ISO-8859-1", "Tür")), "UTF-8", "Tür"),
        (latin1(document("ISO-8859-1", "Oak")), "ISO-8859-1", "Oak"),
        (utf16(document("UTF-16", "Oak")), "UTF-8", "Oak"),
        (document("utf-8", "Tür").into(), "utf-8", "Tür"),
    ] {
        let model = ReadOptions::new().keep_source(true).read(&bytes[..]).unwrap();
        let text = ifcxml::to_string(&model, Format::Xml).unwrap();
        assert_eq!(text, document(label, name));
        assert_same(&ifcxml::from_slice(text.as_bytes()).unwrap(), &model);
    }
}
