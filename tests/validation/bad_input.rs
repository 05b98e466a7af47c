//! The rules on models that have other faults, circles or great depth.

use crate::{kinds, model, support::generate, with_rules};
use ifcxml::{Code, Release};
use std::collections::BTreeSet;

/// Far more links than a stack could follow, and than a quadratic search could get through.
const MANY: usize = 20_000;

fn repeated(numbers: std::ops::Range<usize>, instance: impl Fn(usize) -> String) -> String {
    numbers.map(instance).collect()
}

fn references(numbers: std::ops::Range<usize>) -> String {
    numbers.map(|number| format!("#{number}")).collect::<Vec<_>>().join(",")
}

#[test]
fn a_rule_stays_quiet_about_what_another_fault_hides() {
    for (data, code) in [
        ("#1=IFCAXIS2PLACEMENT3D(#9,$,$);", "dangling-reference"),
        ("#1=IFCAXIS2PLACEMENT3D($,$,$);", "missing-attribute"),
        ("#1=IFCDIRECTION((1.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);", "wrong-reference"),
        ("#1=IFCCARTESIANPOINT((0.,0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);", "aggregate-size"),
        ("#1=IFCDIRECTION((0.,'north'));", "wrong-type"),
        ("#1=IFCWALL(ROOT,$,$,$,$,$,$,$);#2=IFCRELDEFINESBYTYPE(ROOT,$,$,(#1),#9);", "dangling-reference"),
        ("#1=IFCCURVY(1.);#2=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#1);", "unknown-entity"),
        ("#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.YARD.);", "wrong-type"),
    ] {
        assert_eq!(kinds(&with_rules(&model(data))), [code], "{data}");
    }
}

#[test]
fn a_circle_is_one_finding() {
    let start = "#11=IFCCARTESIANPOINT((0.,0.));#12=IFCAXIS2PLACEMENT2D(#11,$);";

    for (data, message) in [
        ("#1=IFCLOCALPLACEMENT(#1,#12);", "PlacementRelTo leads to the instance itself"),
        (
            "#1=IFCLOCALPLACEMENT(#2,#12);#2=IFCLOCALPLACEMENT(#1,#12);#3=IFCLOCALPLACEMENT(#2,#12);",
            "PlacementRelTo leads to IfcLocalPlacement i1, and from there back to this instance",
        ),
        (
            "#1=IFCCOMPOSITECURVE((#2),.F.);#2=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#1);
             #3=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#1);",
            "ParentCurve leads to IfcCompositeCurve i1, and from there back to this instance",
        ),
        (
            "#1=IFCWALL(ROOT,$,$,$,$,$,$,$);#2=IFCWALL(ROOT,$,$,$,$,$,$,$);
             #3=IFCRELAGGREGATES(ROOT,$,$,#1,(#2));#4=IFCRELNESTS(ROOT,$,$,#2,(#1));",
            "RelatingObject is IfcWall i1, which is itself a part of one of RelatedObjects",
        ),
        (
            "#1=IFCWALL(ROOT,$,$,$,$,$,$,$);#2=IFCOPENINGELEMENT(ROOT,$,$,$,$,$,$,$);
             #3=IFCRELAGGREGATES(ROOT,$,$,#2,(#1));#4=IFCRELVOIDSELEMENT(ROOT,$,$,#1,#2);",
            "RelatingBuildingElement is IfcWall i1, which is itself a part of RelatedOpeningElement",
        ),
        (
            "#1=IFCWALL(ROOT,$,$,$,$,$,$,$);#2=IFCRELAGGREGATES(ROOT,$,$,#1,(#1));",
            "RelatedObjects[1] may not be the same instance as RelatingObject, but is IfcWall i1",
        ),
        (
            "#1=IFCCOMPLEXPROPERTY('P',$,'U',(#1));",
            "HasProperties[1] may not be the instance itself, but is IfcComplexProperty i1",
        ),
    ] {
        let findings = with_rules(&model(&format!("{data}{start}")));
        assert_eq!(findings.iter().map(|finding| finding.message.as_str()).collect::<Vec<_>>(), [message]);
    }
}

#[test]
fn a_long_chain_is_followed_to_its_end() {
    let link = |number| format!("#{number}=IFCBOOLEANRESULT(.UNION.,#{},#3);", number + 1);
    let solids = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCSPHERE(#2,1.);";
    let chain =
        |last| format!("{solids}{}#{MANY}=IFCBOOLEANRESULT(.UNION.,{last},#3);", repeated(4..MANY, link));

    let sound = model(&chain("#3"));
    assert_eq!(with_rules(&sound), []);
    assert_eq!(sound.by_id("i4").unwrap().derived("Dim").unwrap().as_i64(), Some(3));

    let circular = model(&chain("#100"));
    assert_eq!(kinds(&with_rules(&circular)), ["cycle"]);
    assert_eq!(circular.by_id("i4").unwrap().derived("Dim"), None);
}

#[test]
fn a_long_list_that_many_share_is_gone_through_once() {
    let choices = (0..MANY).map(|number| format!("IFCINTEGER({number})")).collect::<Vec<_>>().join(",");
    let value = |number: usize| {
        format!("#{number}=IFCPROPERTYENUMERATEDVALUE('P{}',$,(IFCINTEGER({number})),#1);", number.max(3))
    };
    let (values, members) = (repeated(2..MANY + 1, value), references(2..MANY + 1));

    let data = format!(
        "#1=IFCPROPERTYENUMERATION('E',({choices}),$);{values}#99999=IFCPROPERTYSET(ROOT,'S',$,({members}));"
    );
    let findings = with_rules(&model(&data));
    assert_eq!(kinds(&findings), ["IfcPropertyEnumeratedValue.WR21", "IfcPropertySet.UniquePropertyNames"]);

    // Only the last value is outside the enumeration, and only the first two share a name.
    let subjects: Vec<_> =
        findings.iter().map(|finding| (finding.id.clone().unwrap(), finding.count)).collect();
    assert_eq!(subjects, [(format!("i{MANY}"), 1), ("i99999".into(), 1)]);
}

#[test]
fn any_model_gets_findings_with_a_subject_and_a_sentence() {
    for &release in Release::ALL {
        let random = (0..8).map(|seed| generate::random_model(release, seed));

        let mut broken_rules = BTreeSet::new();

        for model in random.chain([generate::every_entity(release)]) {
            for finding in with_rules(&model).into_iter().filter(|finding| finding.code == Code::WhereRule) {
                assert!(finding.id.is_some(), "{finding:?}");
                assert!(finding.message.contains(' ') && !finding.message.ends_with(' '), "{finding:?}");
                broken_rules.insert(finding.rule.unwrap());
            }
        }
        assert!(broken_rules.len() >= 100, "only {} rules were broken in {release}", broken_rules.len());
    }
}

#[test]
fn a_reference_from_outside_any_instance_is_no_user() {
    let model = crate::support::ifc4(
        r#"<IfcOpeningElement id="o" GlobalId="0000000000000000000001"/>
           <v:note xmlns:v="urn:vendor"><IfcOpeningElement ref="o" xsi:nil="true"/></v:note>"#,
    );
    assert!(kinds(&with_rules(&model)).contains(&"inverse-cardinality"));
}
