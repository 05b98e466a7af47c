use super::*;
use crate::{Model, semantics::testing::step_model};

fn ids<'a>(instances: impl IntoIterator<Item = Instance<'a>>) -> Vec<String> {
    instances.into_iter().map(|instance| instance.id().to_string()).collect()
}

fn at<'a>(model: &'a Model, id: &str) -> Instance<'a> {
    model.by_id(id).unwrap()
}

#[test]
fn every_row_holds_in_each_release_that_has_its_entity() {
    for &release in Release::ALL {
        let known = RELATIONSHIPS.iter().filter(|(name, ..)| release.schema().entity(name).is_some());
        assert_eq!(Table::of(release).rows.len(), known.count(), "{release}");
    }
}

#[test]
fn a_port_is_related_to_its_element_though_the_attributes_say_otherwise() {
    let model = step_model(
        "IFC2X3",
        "#1=IFCFLOWSEGMENT('1'); #2=IFCDISTRIBUTIONPORT('2'); #3=IFCRELCONNECTSPORTTOELEMENT('3',$,$,$,#2,#1);",
    );
    assert_eq!(ids(relating(at(&model, "i2"), Kind::Port)), ["i1"]);
    assert_eq!(ids(related(at(&model, "i1"), Kind::Port)), ["i2"]);
}

#[test]
fn the_answers_do_not_depend_on_how_many_refer_to_an_instance() {
    for count in [1, FEW_USES - 3, FEW_USES - 2, 3 * FEW_USES] {
        let mut data = String::from(
            "#1=IFCBUILDING('1'); #2=IFCBUILDINGSTOREY('2'); #3=IFCGROUP('3');
             #4=IFCRELASSIGNSTOGROUPBYFACTOR('4',$,$,$,(#2),$,#3,1.); #5=IFCRELAGGREGATES('5',$,$,$,#1,(#2));",
        );
        for number in 1..=count {
            data += &format!(
                "#{number}0=IFCWALL('w'); #{number}1=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#{number}0),#2);"
            );
        }
        let model = step_model("IFC4", &data);
        let storey = at(&model, "i2");

        let kinds: Vec<_> = upward_where(storey, |_| true).map(|found| found.kind).collect();
        assert_eq!(kinds, [Kind::Group, Kind::Aggregation]);
        assert_eq!(ids(relating(storey, Kind::Aggregation)), ["i1"]);
        assert_eq!(ids(related(storey, Kind::Containment)), ids(model.by_type("IfcWall")));
    }
}
