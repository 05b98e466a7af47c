//! ifcXML inside another document.

use crate::support::*;
use ifcxml::{Code, Layout, Model, ReadOptions, Release, WriteOptions};
use serde_json::json;

/// A SOAP message, with its body from line 2 on.
fn soap(declarations: &str, body: &str) -> String {
    format!(
        "<s:Envelope xmlns:s='http://www.w3.org/2003/05/soap-envelope' {declarations}><s:Header u:id='h'>\
        <header>text</header></s:Header><s:Body><IfcRequest xmlns='urn:example:ifc4'/>\n{body}</s:Body></s:Envelope>"
    )
}

fn embedded(text: &str) -> ifcxml::Result<Model> {
    ReadOptions::new().embedded(true).read_str(text)
}

#[test]
fn a_whole_document_is_read_as_if_it_stood_alone() {
    for document in [HOUSE, ELEMENT_LAYOUT] {
        let alone = ifcxml::from_str(document).unwrap();
        let (_, root) = document.split_once("?>").unwrap();

        for text in [&soap("", root), document] {
            let model = embedded(text).unwrap();
            assert_eq!(json(&model), json(&alone));
            assert_eq!(codes(model.warnings()), codes(alone.warnings()));
        }
    }
}

#[test]
fn entities_use_the_namespaces_around_them_and_share_one_model() {
    let declarations = format!("xmlns='{}' {XSI}", Release::Ifc4x3Add2.namespace());
    let body =
        "<IfcEdge id='e'><EdgeStart ref='v' xsi:nil='true'/></IfcEdge><s:More><IfcVertex id='v'/></s:More>";
    let model = embedded(&soap(&declarations, body)).unwrap();

    assert_eq!((model.release(), model.source().layout), (Release::Ifc4x3Add2, Some(Layout::Attribute)));
    assert_eq!((model.len(), model.warnings(), model.extra().len()), (2, &[][..], 0));
    assert_eq!(instance(&model, "e")["EdgeStart"], json!({"ref": "v"}));
    assert_eq!(model.by_id("e").unwrap().position().unwrap().line, 2);
}

#[test]
fn a_written_fragment_comes_back_from_a_message() {
    let house = ifcxml::from_str(HOUSE).unwrap();
    let mut fragment = Vec::new();
    WriteOptions::new()
        .write_fragment(&mut fragment, house.by_type("IfcLocalPlacement").next().unwrap())
        .unwrap();
    let fragment = String::from_utf8(fragment).unwrap();

    assert_same(&embedded(&soap("", &fragment)).unwrap(), &ifcxml::from_str(&fragment).unwrap());
}

#[test]
fn it_is_asked_for_and_must_be_there() {
    let (code, message) = error_of(&soap("", "<IfcWall/>"));
    assert!(code == Code::UnknownFormat && message.contains("--embedded"), "{message}");

    assert_eq!(embedded(&soap("", "<s:Fault/>")).unwrap_err().code(), Code::UnknownFormat);
    assert_eq!(embedded(&soap("", "<IfcWall/><s:Open>")).unwrap_err().code(), Code::Syntax);
}
