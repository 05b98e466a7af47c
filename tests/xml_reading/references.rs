//! References that are wrong about their target, and relationships that lack their inverse's element.

use crate::support::*;
use ifcxml::Format;
use serde_json::json;

fn group_of(members: &str) -> String {
    format!(
        "<IfcRelAssignsToGroup id='r'><RelatedObjects>{members}</RelatedObjects></IfcRelAssignsToGroup><IfcPump id='p'/>"
    )
}

#[test]
fn a_reference_that_names_another_entity_than_its_target_is_warned_of() {
    for (body, named, attribute) in [
        (group_of("<IfcWall ref='p' xsi:nil='true'/>"), "IfcWall", "RelatedObjects"),
        (group_of("<IfcWall href='#p'></IfcWall>"), "IfcWall", "RelatedObjects"),
        (group_of("<IfcProduct xsi:type='IfcWall' ref='p'/>"), "IfcWall", "RelatedObjects"),
        (group_of("<IfcFuture ref='p'/>"), "an unknown entity", "RelatedObjects"),
        (
            "<IfcPump id='p'/><IfcRelAggregates id='r'><RelatingObject xsi:type='IfcSite' ref='p'/></IfcRelAggregates>".into(),
            "IfcSite",
            "RelatingObject",
        ),
    ] {
        let model = ifc4(&body);
        let [warning] = model.warnings() else { panic!("{body}: {:?}", model.warnings()) };
        assert_eq!(warning.code.as_str(), "reference-type");
        assert_eq!(warning.message, format!("a reference names {named}, but its target `p` is an IfcPump"));
        assert_eq!((warning.id.as_deref(), warning.attribute.as_deref()), (Some("r"), Some(attribute)));
        assert!(instance(&model, "r")[attribute].to_string().contains(r#"{"ref":"p"}"#));
    }
}

#[test]
fn a_reference_may_name_a_supertype() {
    assert_eq!(ifc4(&group_of("<IfcPump ref='p'/><IfcElement ref='p'/><Entity ref='p'/>")).warnings(), []);
}

#[test]
fn a_relationship_that_only_one_inverse_can_take_is_linked() {
    let owner = json!({"ref": "o"});
    for (entity, relationship, content, attribute, expected) in [
        (
            "IfcProjectLibrary",
            "IfcRelDeclares",
            "<RelatedDefinitions><IfcWallType/></RelatedDefinitions>",
            "RelatingContext",
            &owner,
        ),
        (
            "IfcSite",
            "IfcRelAggregates",
            "<RelatedObjects><IfcBuilding/></RelatedObjects>",
            "RelatingObject",
            &owner,
        ),
        (
            "IfcSite",
            "IfcRelAggregates",
            "<RelatingObject xsi:type='IfcProject'/>",
            "RelatedObjects",
            &json!([owner]),
        ),
        ("IfcSite", "IfcRelAggregates", "", "RelatingObject", &owner),
        ("IfcSite", "IfcRelAggregates", "<RelatingObject ref='o'/>", "RelatedObjects", &json!(null)),
        ("IfcWall", "IfcRelAssociatesMaterial", "", "RelatedObjects", &json!([owner])),
    ] {
        let model =
            ifc4(&format!("<{entity} id='o'><{relationship} id='r'>{content}</{relationship}></{entity}>"));
        assert_eq!(&instance(&model, "r")[attribute], expected, "{relationship}{content}");
        assert_eq!(codes(model.warnings()), ["repaired"]);
        assert!(model.by_id("o").unwrap().extra().is_empty());
    }
}

#[test]
fn a_relationship_that_is_in_doubt_stays_in_the_extra() {
    for (entity, child, content) in [
        ("IfcWall", "IfcRelConnectsElements", ""),
        ("IfcLocalPlacement", "IfcLocalPlacement", ""),
        (
            "IfcSite",
            "IfcRelAggregates",
            "<RelatingObject xsi:type='IfcProject'/><RelatedObjects><IfcWall/></RelatedObjects>",
        ),
    ] {
        let model = ifc4(&format!("<{entity} id='o'><{child} id='r'>{content}</{child}></{entity}>"));
        assert_eq!(instance(&model, "o")["extra"], json!({child: [{"ref": "r"}]}));
        assert_eq!(codes(model.warnings()), ["unknown-attribute"]);
        assert_same(&model, &through(&model, Format::Xml));
    }
}
