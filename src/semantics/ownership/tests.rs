use super::{tables::*, *};
use crate::{Handle, Instance, Model, Release, model::Use};

/// A wall #1 with an opening #2, a part #3 and a door #4. The wall's solid #23 has a style, a layer and a profile
/// with properties, and shares its direction with the solid #33.
const WALL: &str = "
    #1=IFCWALL('0000000000000000000001',$,$,$,$,#12,#25,$,$);
    #2=IFCOPENINGELEMENT('0000000000000000000002',$,$,$,$,#13,$,$,$);
    #3=IFCBUILDINGELEMENTPART('0000000000000000000003',$,$,$,$,$,$,$,$);
    #4=IFCDOOR('0000000000000000000004',$,$,$,$,$,$,$,$,$,$,$,$);
    #5=IFCRELVOIDSELEMENT('0000000000000000000005',$,$,$,#1,#2);
    #6=IFCRELAGGREGATES('0000000000000000000006',$,$,$,#1,(#3));
    #7=IFCRELFILLSELEMENT('0000000000000000000007',$,$,$,#2,#4);
    #10=IFCCARTESIANPOINT((0.,0.,0.));#11=IFCAXIS2PLACEMENT3D(#10,$,$);
    #12=IFCLOCALPLACEMENT($,#11);#13=IFCLOCALPLACEMENT(#12,#11);
    #20=IFCCIRCLEPROFILEDEF(.AREA.,$,$,1.);#21=IFCPROFILEPROPERTIES($,$,(#29),#20);#22=IFCDIRECTION((0.,0.,1.));
    #23=IFCEXTRUDEDAREASOLID(#20,$,#22,3.);#24=IFCSHAPEREPRESENTATION($,$,$,(#23));
    #25=IFCPRODUCTDEFINITIONSHAPE($,$,(#24));#26=IFCSURFACESTYLE($,.BOTH.,());#27=IFCSTYLEDITEM(#23,(#26),$);
    #28=IFCPRESENTATIONLAYERASSIGNMENT('Walls',$,(#23,#33),$);#29=IFCPROPERTYSINGLEVALUE('Mass',$,$,$);
    #33=IFCEXTRUDEDAREASOLID($,$,#22,1.);
    #40=IFCPROPERTYSET('0000000000000000000040',$,$,$,(#41));#41=IFCPROPERTYSINGLEVALUE('A',$,$,$);
    #42=IFCRELDEFINESBYPROPERTIES('0000000000000000000042',$,$,$,(#1),#40);
    #43=IFCRELASSOCIATESDOCUMENT('0000000000000000000043',$,$,$,(#40),$);";

fn read(data: &str) -> Model {
    let text =
        format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;");
    crate::from_str(&text).unwrap()
}

fn at(model: &Model, number: u64) -> Instance<'_> {
    model.by_id(&format!("i{number}")).unwrap()
}

fn handles(model: &Model, numbers: &[u64]) -> Vec<Handle> {
    numbers.iter().map(|number| at(model, *number).handle()).collect()
}

fn numbers(model: &Model, handles: impl IntoIterator<Item = Handle>) -> Vec<u64> {
    let mut numbers: Vec<_> =
        handles.into_iter().filter_map(|handle| model.at(handle).id().number()).collect();
    numbers.sort_unstable();
    numbers
}

fn through(model: &Model, number: u64, attribute: &str) -> Option<Use> {
    let source = at(model, number);
    Some(Use::new(source.handle(), Some(source.entity()?.attribute(attribute)?.index())))
}

#[test]
fn every_row_names_an_attribute_of_some_release() {
    for (entity, attribute) in ANCHORS.iter().chain(OWNERS).chain(FOLLOWERS) {
        let declares = |release: &Release| release.schema().entity(entity)?.attribute(attribute);
        assert!(Release::ALL.iter().find_map(declares).is_some(), "{entity}.{attribute}");
    }
}

/// Otherwise no extract could ever have one, and pruning would remove them all.
#[test]
fn every_resource_that_nothing_can_refer_to_has_an_anchor() {
    for schema in Release::ALL.iter().map(|release| release.schema()) {
        let attributes = schema.entities().iter().flat_map(|entity| entity.attributes());
        let mut types: Vec<_> = attributes.map(|attribute| attribute.ty().leaf()).collect();
        types.retain(|ty| ty.holds_references());

        let mut model = Model::new(schema.release());
        for entity in schema.entities().iter().filter(|entity| !entity.is_abstract()) {
            let refers = entity.attributes().iter().any(|attribute| attribute.ty().leaf().holds_references());
            if refers
                && entity.attribute("GlobalId").is_none()
                && !types.iter().any(|ty| ty.admits_entity(entity))
            {
                let instance = model.add(entity.name(), []).unwrap();
                assert!(
                    Role::of(model.at(instance)).anchor.is_some(),
                    "{} {}",
                    schema.release(),
                    entity.name()
                );
            }
        }
        assert!(model.len() > 10);
    }
}

#[test]
fn openings_and_aggregated_elements_are_parts_and_fillings_are_not() {
    let model = read(WALL);
    assert_eq!(numbers(&model, with_parts(&model, &handles(&model, &[1]))), [1, 2, 3]);
}

#[test]
fn a_part_needs_the_openings_of_its_whole() {
    let model = read(WALL);
    let needed = numbers(&model, needed_by(&model, &handles(&model, &[3]), &|_| true));
    assert_eq!(needed[..5], [1, 2, 3, 5, 6]);
    assert!(!needed.contains(&7) && !needed.contains(&33));
}

#[test]
fn what_follows_or_describes_an_instance_does_not_share_it() {
    let model = read(WALL);
    assert!(!is_shared(at(&model, 12), through(&model, 1, "ObjectPlacement")));
    assert!(is_shared(at(&model, 12), through(&model, 13, "PlacementRelTo")));
    assert!(is_shared(at(&model, 11), through(&model, 12, "RelativePlacement")));
    assert!(!is_shared(at(&model, 23), through(&model, 24, "Items")));
    assert!(is_shared(at(&model, 22), None));

    assert!(is_used(at(&model, 23)) && !is_used(at(&model, 33)));
}

#[test]
fn a_set_is_private_until_its_relationship_has_another_member() {
    let mut model = read(WALL);
    assert!(is_private_to(at(&model, 40), at(&model, 1)) && is_private_to(at(&model, 41), at(&model, 40)));
    assert!(!is_private_to(at(&model, 40), at(&model, 4)));

    model.append(at(&model, 42).handle(), "RelatedObjects", at(&model, 4).handle()).unwrap();
    assert!(!is_private_to(at(&model, 40), at(&model, 1)));
}

#[test]
fn a_copy_joins_the_lists_that_describe_its_original() {
    let mut model = read(WALL);
    let solid = at(&model, 23).handle();
    let copy = add_copy(&mut model, solid, vec![("Depth", Some(4.0.into()))]).unwrap();

    assert_eq!(model.at(copy).follow("SweptArea"), Some(at(&model, 20)));
    assert_eq!([solid, copy].map(|solid| model.at(solid).get("Depth").unwrap().to_string()), ["3", "4"]);
    assert_eq!(at(&model, 28).follow_all("AssignedItems").last(), Some(model.at(copy)));
}

#[test]
fn an_edit_and_a_removal_agree_on_what_is_left_unused() {
    let styled = "#50=IFCSTYLEDREPRESENTATION($,$,$,(#27));";
    for (more, expected) in [("", &[20, 21, 23, 24, 25, 26, 27, 29][..]), (styled, &[24, 25])] {
        let mut model = read(&format!("{WALL}{more}"));
        let shape = handles(&model, &[25]);
        model.unset(at(&model, 1).handle(), "Representation").unwrap();

        assert_eq!(numbers(&model, left_unused(&model, Vec::new(), shape.clone(), &|_| true)), expected);

        let removal = Removal::plan(&model, Vec::new(), shape);
        let removed = model.instances().map(Instance::handle).filter(|handle| removal.has(*handle));
        assert_eq!(numbers(&model, removed), expected);
    }
}

#[test]
fn what_is_to_stay_keeps_what_it_brings() {
    let model = read(WALL);
    let stays = |instance: Instance<'_>| instance.is_a("IfcProfileDef");
    let removal = Removal::plan_keeping(&model, handles(&model, &[1]), Vec::new(), &stays);

    let goes = [20, 21, 23, 29].map(|number| removal.has(at(&model, number).handle()));
    assert_eq!(goes, [false, false, true, false]);
}

#[test]
fn a_layer_is_no_user() {
    let model = read(WALL);
    assert_eq!(numbers(&model, unused(&model)), [33, 43]);
}
