//! What objects share stays shared, and what has to be multiplied counts against one limit.

use super::*;
use ifcxml::{Code, Limits, ReadOptions};

const COUNT: usize = 900;

/// `text` once for each number, with `{a}` to `{d}` for the ids of four runs.
fn repeated(text: &str) -> String {
    let one = |number: usize| {
        let id = |run: usize| (run * 1000 + number).to_string();
        text.replace("{a}", &id(1)).replace("{b}", &id(2)).replace("{c}", &id(3)).replace("{d}", &id(4))
    };
    (0..COUNT).map(one).collect()
}

/// A list of all the instances of one run.
fn all(run: &str) -> String {
    format!("({})", repeated(&format!("#{{{run}}},")).trim_end_matches(','))
}

/// A model that may be multiplied only in proportion to its size.
fn limited(data: &str) -> Model {
    let mut limits = Limits::default();
    limits.max_expansion = 0;
    ReadOptions::new().limits(limits).read(ifc2x3_text(data).as_bytes()).unwrap()
}

/// Walls that share the set #1, which has as many properties.
fn walls_with_a_wide_set() -> String {
    let instances = repeated("#{a}=IFCPROPERTYSINGLEVALUE('P{a}',$,$,$);#{b}=IFCWALL(ROOT,$,$,$,$,$,$);");
    format!(
        "{instances}#1=IFCPROPERTYSET(ROOT,'S',$,{});#2=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,{},#1);
         #3=IFCPROPERTYSINGLEVALUE('Other',$,$,$);",
        all("a"),
        all("b")
    )
}

#[test]
fn objects_that_shared_their_sets_share_the_merged_one() {
    let second =
        format!("#4=IFCPROPERTYSET(ROOT,'S',$,(#3));#5=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,{},#4);", all("b"));
    let new = migrated(&limited(&(walls_with_a_wide_set() + &second)), Release::Ifc4Add2).model;

    let [relationship] = new.by_type("IfcRelDefinesByProperties").collect::<Vec<_>>()[..] else { panic!() };
    let set = relationship.follow("RelatingPropertyDefinition").unwrap();
    assert_eq!(relationship.follow_all("RelatedObjects").count(), COUNT);
    assert_eq!(
        (set.follow_all("HasProperties").count(), names(&new, "IfcPropertySet").len()),
        (COUNT + 1, 1)
    );
}

#[test]
fn a_shared_list_is_not_copied_past_the_limit() {
    let own_sets = repeated(
        "#{c}=IFCPROPERTYSET(ROOT,'S',$,(#3));#{d}=IFCRELDEFINESBYPROPERTIES(ROOT,$,$,(#{b}),#{c});",
    );
    let overrides = repeated("#{c}=IFCRELOVERRIDESPROPERTIES(ROOT,$,$,(#{b}),#1,(#3));");
    let styles = repeated("#{a}=IFCSURFACESTYLE($,.BOTH.,(#3));#{b}=IFCSTYLEDITEM($,(#1),$);")
        + &format!(
            "#1=IFCPRESENTATIONSTYLEASSIGNMENT({});#3=IFCEXTERNALLYDEFINEDSURFACESTYLE($,$,'E');",
            all("a")
        );
    let layers = repeated(
        "#{a}=IFCCARTESIANPOINT((0.,0.));#{b}=IFCPRESENTATIONLAYERWITHSTYLE('L',$,(#1),$,.T.,.F.,.F.,());",
    ) + &format!("#1=IFCSHAPEREPRESENTATION($,'Body','GeometricSet',{});", all("a"));
    let long_text = repeated("#{a}=IFCSHAPEREPRESENTATION(#1,$,'Curve2D',());")
        + &format!("#1=IFCGEOMETRICREPRESENTATIONCONTEXT('{}',$,3,$,$,$);", "x".repeat(20_000));

    for (data, release) in [
        (walls_with_a_wide_set() + &own_sets, Release::Ifc4Add2),
        (walls_with_a_wide_set() + &overrides, Release::Ifc4Add2),
        (walls_with_a_wide_set(), Release::Ifc4),
        (styles, Release::Ifc4x3Add2),
        (layers, Release::Ifc4Add2),
        (long_text, Release::Ifc4Add2),
    ] {
        let refusal = limited(&data).migrate(release).map(|migration| migration.changed).unwrap_err();
        assert_eq!(refusal.code(), Code::Limit);
        assert!(refusal.to_string().contains("max-expansion"), "{refusal}");
    }
}
