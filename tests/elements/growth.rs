//! A listing that repeats too much of its model is refused before its first byte.

use super::*;
use ifcxml::{Code, Limits, ReadOptions, elements::Table};

const COUNT: usize = 400;

/// `text` for each of [`COUNT`] numbers, which stand for `@`.
fn each(text: &str) -> String {
    (1000..1000 + COUNT).map(|number| text.replace('@', &number.to_string())).collect()
}

/// A model that may make no more than its own size allows. `WALLS` and `PARTS` stand for the ids `#1@` and `#2@`.
fn tight_model(data: &str) -> Model {
    let list = |first: &str| each(&format!("#{first}@,")).trim_end_matches(',').to_owned();
    let data = format!("{} {data}", each("#1@=IFCWALL(..);"))
        .replace("WALLS", &list("1"))
        .replace("PARTS", &list("2"));

    let mut limits = Limits::default();
    limits.max_expansion = 0;
    ReadOptions::new().limits(limits).read_str(&text_of("IFC4", &data)).unwrap()
}

fn outcome(model: &Model, format: ListFormat) -> Result<(), Code> {
    let listing = Listing::new(model, &Selection::new()).unwrap();
    let mut bytes = Vec::new();
    let outcome = elements::write(&mut bytes, &[listing], format).map_err(|error| error.code());
    assert_eq!(outcome.is_ok(), !bytes.is_empty());
    outcome
}

#[test]
fn whatever_the_elements_share_counts() {
    let properties = each("#2@=IFCPROPERTYSINGLEVALUE('P@',$,IFCINTEGER(1));");
    let wide_set = format!("{properties} #1=IFCPROPERTYSET(..,'S',$,(PARTS));");
    let long = "x".repeat(100 * COUNT);

    let on_walls = "#9=IFCRELDEFINESBYPROPERTIES(..,$,$,(WALLS),#1);";
    let one_property =
        |property: &str| format!("#1=IFCPROPERTYSET(..,'S',$,(#2)); #2={property}; {on_walls}");
    let typed = "#8=IFCRELDEFINESBYTYPE(..,$,$,(WALLS),#7);";

    for (case, data) in [
        format!("{wide_set} {on_walls}"),
        format!("{wide_set} #7=IFCWALLTYPE(..,$,$,$,(#1)); {typed}"),
        properties.clone() + &one_property("IFCCOMPLEXPROPERTY('C',$,$,(PARTS))"),
        one_property(&format!("IFCPROPERTYSINGLEVALUE('P',$,IFCTEXT('{long}'))")),
        one_property(&format!("IFCPROPERTYLISTVALUE('P',$,({}IFCREAL(0.)))", each("IFCREAL(@.),").repeat(5))),
        one_property("IFCPROPERTYREFERENCEVALUE('P',$,$,#3)") + &format!("#3=IFCMATERIAL('{long}');"),
        each("#2@=IFCMATERIALLAYER(#3,1.);")
            + "#3=IFCMATERIAL('M'); #1=IFCMATERIALLAYERSET((PARTS)); #2=IFCRELASSOCIATESMATERIAL(..,$,$,(WALLS),#1);",
        format!("#1=IFCBUILDINGSTOREY(..,'{long}'); #2=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(WALLS),#1);"),
        format!("#1=IFCGROUP(..,'{long}'); #2=IFCRELASSIGNSTOGROUP(..,$,$,(WALLS),$,#1);"),
        format!(
            "#1=IFCCLASSIFICATION($,$,$,'{long}'); #2=IFCCLASSIFICATIONREFERENCE($,'A',$,#1);
             #3=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(WALLS),#2);"
        ),
        format!(
            "#7=IFCWALLTYPE(..); {typed} #1=IFCDOCUMENTREFERENCE('{long}');
             #2=IFCRELASSOCIATESDOCUMENT(..,$,$,(#7),#1);"
        ),
    ]
    .iter()
    .enumerate()
    {
        let model = tight_model(data);
        for format in [ListFormat::Json, ListFormat::JsonLines, ListFormat::Csv, ListFormat::Xlsx] {
            assert_eq!(outcome(&model, format), Err(Code::Limit), "case {case}, {format:?}");
        }
        assert_eq!(outcome(&model, ListFormat::Tree), Ok(()));

        let listing = Listing::new(&model, &Selection::new()).unwrap();
        assert!(listing.try_entries().is_err());
        assert_eq!(codes(listing.warnings()), ["limit"]);

        let one_wall = Listing::new(&model, &Selection::new().id("i11000")).unwrap();
        assert_eq!(Table::try_new(&[one_wall]).unwrap().rows().len(), 1);
    }
}

#[test]
fn what_nobody_shares_costs_nothing() {
    let model = tight_model(&each(
        "#2@=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('A value')); #3@=IFCPROPERTYSET(..,'S',$,(#2@));
         #4@=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1@),#3@);",
    ));
    for format in [ListFormat::Json, ListFormat::Csv] {
        assert_eq!(outcome(&model, format), Ok(()));
    }
}

#[test]
fn the_empty_cells_of_csv_count() {
    let walls = each("#5@=IFCWALL(..);");
    let more: String = (60..70).map(|first| walls.replace("#5", &format!("#{first}"))).collect();
    let properties: String =
        (10..30).map(|set| each(&format!("#{set}@=IFCPROPERTYSINGLEVALUE('P{set}@');"))).collect();
    let members: String = (10..30).map(|set| each(&format!(",#{set}@"))).collect();

    let model = tight_model(&format!(
        "{more} {properties} #1=IFCPROPERTYSET(..,'S',$,({})); #2=IFCRELDEFINESBYPROPERTIES(..,$,$,(#11000),#1);",
        &members[1..]
    ));
    assert_eq!(outcome(&model, ListFormat::Csv), Err(Code::Limit));
    assert_eq!(outcome(&model, ListFormat::JsonLines), Ok(()));
}

#[test]
fn one_relationship_for_each_part_gives_each_its_storey() {
    let model = tight_model(&format!(
        "#1=IFCBUILDINGSTOREY(..,'Storey'); #2=IFCSPACE(..); #3=IFCRELAGGREGATES(..,$,$,#1,(#2));
         #4=IFCELEMENTASSEMBLY(..); #5=IFCRELAGGREGATES(..,$,$,#4,(WALLS)); {}",
        each("#2@=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#1@),#2);")
    ));
    let walls = entries(&model, &Selection::new().entity("IfcWall").within("Storey"));
    assert_eq!(walls.len(), COUNT);
    assert!(walls.iter().all(|wall| wall["storey"] == "Storey" && wall["parent"] == "i4"));
}

#[test]
fn a_circle_is_one_warning_however_many_batches_meet_it() {
    let walls = |first: usize| {
        each(&format!(
            "#{first}@=IFCWALL(..); #{first}0@=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#{first}@),#{first});"
        ))
    };
    let classes = "#2=IFCCLASSIFICATIONREFERENCE($,'A',$,#3); #3=IFCCLASSIFICATIONREFERENCE($,'B',$,#2);";
    let model = tight_model(&format!("{classes} {} {}", walls(3), walls(2)));

    for threads in [1, 4] {
        let listing = Listing::new(&model, &Selection::new()).unwrap().threads(threads);
        let found: Vec<_> =
            listing.warnings().iter().map(|warning| (warning.id.as_deref(), warning.count)).collect();
        assert_eq!(found, [(Some("i2"), 1)]);
    }
}
