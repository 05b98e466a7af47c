//! What validation says of the slips that reading got past.

use crate::{kinds, model, support::*, with_rules};
use ifcxml::{Code, Format, Severity, validate};

#[test]
fn a_repair_is_a_warning_at_its_line() {
    for (slip, code) in [
        ("#2=IFCCARTESIANPOINT((0.,0.))", Code::Repaired),
        ("#2=IFCSIUNIT(*,.lengthunit.,$,.METRE.);", Code::LetterCase),
        ("#2=IFCSIUNIT($,.LENGTHUNIT.,$,.METRE.);", Code::Spelling),
        ("#2=IFCCARTESIANPOINT((.5,0.));", Code::Spelling),
    ] {
        let findings = validate(&model(&format!("#1=IFCVERTEX();\n{slip}\n#3=IFCVERTEX();")));
        let found: Vec<_> = findings
            .iter()
            .map(|finding| (finding.code, finding.severity, finding.position.unwrap().line))
            .collect();
        assert_eq!(found, [(code, Severity::Warning, 3)], "{slip}");
    }
}

#[test]
fn an_unparsed_instance_is_one_error_and_nothing_follows_from_it() {
    let model = model(
        "#1=IFCPROJECT(ROOT,'P' = ,$,$,$,$,$,$);
         #2=IFCSITE(ROOT,$,$,$,$,$,$,$,$,$,$,$,$);
         #3=IFCRELAGGREGATES(ROOT,$ = ,$,#1,(#2));
         #4=IFCOPENINGELEMENT(ROOT,$,$,$,$,$,$,$);
         #5=IFCRELVOIDSELEMENT(ROOT,$ = ,$,#4,#4);",
    );
    let findings = with_rules(&model);

    let found: Vec<_> =
        findings.iter().map(|finding| (finding.severity, finding.position.unwrap().line)).collect();
    assert_eq!(kinds(&findings), ["unparsed-instance"; 3]);
    assert_eq!(found, [2, 4, 6].map(|line| (Severity::Error, line)));
    assert_eq!(findings[0].message, model.warnings()[0].message);

    assert_eq!(kinds(&with_rules(&through(&model, Format::Json))), ["unparsed-instance"; 3]);
}

#[test]
fn what_the_xsd_allows_is_no_error() {
    for model in [
        ifc2x3("<IfcMaterial edo='urn:oak' proxy='p'><Name>Oak</Name></IfcMaterial>"),
        ifc4(
            "<IfcCartesianPoint id='p' Coordinates='0 0'/><IfcVertexPoint><VertexGeometry ref='p' href='a.xml'/></IfcVertexPoint>",
        ),
    ] {
        let errors: Vec<_> =
            validate(&model).into_iter().filter(|finding| finding.severity == Severity::Error).collect();
        assert_eq!(errors, []);
    }
}
