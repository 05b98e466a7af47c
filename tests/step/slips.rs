//! One slip never costs a file.

use crate::{
    data_section,
    support::{generate::seeded, *},
    warned_lines,
};
use ifcxml::{Code, Format, Severity};
use proptest::{prelude::*, sample::Index};
use std::{collections::BTreeMap, sync::LazyLock};

const FIRST: &str = "#1=IFCMATERIAL('first',$,$);";
const LAST: &str = "#3=IFCMATERIAL('it''s last; /* */',$,$);";

/// A file that has `middle` from line 3 on.
fn around(middle: &str) -> ifcxml::Model {
    step(&format!("{FIRST}\n{middle}\n{LAST}"))
}

#[test]
fn a_slip_with_a_plain_meaning_is_repaired_and_its_cause_named() {
    let (material, line) = ("#2=IFCMATERIAL('a',$,'b');", "#2=IFCPOLYLINE((#1,#3));");
    for (written, meant, cause) in [
        ("#2=IFCMATERIAL('a',,'b');", material, "empty parameter"),
        ("#2=IFCMATERIAL('a',,$,'b');", material, "empty parameter"),
        ("#2=IFCMATERIAL('a',$,'b',);", material, "comma stands before"),
        ("#2=IFCMATERIAL('a',$,);", "#2=IFCMATERIAL('a',$,$);", "comma stands before"),
        ("#2=IFCPOLYLINE((#1,#3,));", line, "comma stands before"),
        ("#2=IFCPOLYLINE((#1,,#3));", line, "empty parameter"),
        ("#2=IFCPOLYLINE((#1 #3));", line, "comma is missing"),
        ("#2=IFCPOLYLINE((#1,#3);", line, "parenthesis is missing"),
        ("#2=IFCPOLYLINE((#1,#3)));", line, "closes nothing"),
        ("#2=IFCPOLYLINE((#1,#3))", line, "semicolon is missing"),
        ("#2=IFCPOLYLINE((#1,#3)),", line, "semicolon is missing"),
        ("#2=IFCPOLYLINE((#1,#3));;", line, "semicolon ends no statement"),
        ("#2=IFCPOLYLINE((#1,\u{a0}#3));", line, "invisible"),
        ("#2=IFCPOLYLINE((#1, // start\n#3));", line, "comment needs"),
        ("#2=IFCPOLYLINE((#1,#3)); // it's a line", line, "comment needs"),
        ("#2 IFCPOLYLINE((#1,#3));", line, "does not start with"),
        ("2=IFCPOLYLINE((#1,#3));", line, "does not start with"),
        ("#-3=IFCPOLYLINE((#1,#3));", "#4=IFCPOLYLINE((#1,#3));", "does not start with"),
        ("IFCPOLYLINE((#1,#3));", "#4=IFCPOLYLINE((#1,#3));", "fresh id"),
        ("<<<<<<< HEAD\n#2=IFCPOLYLINE((#1,#3));", line, "is not an instance"),
        ("#2=IFCMATERIAL('O'Brien',$,'b');", "#2=IFCMATERIAL('O''Brien',$,'b');", "apostrophe"),
        ("#2=IFCMATERIAL('5' x 3'',$,'b');", "#2=IFCMATERIAL('5'' x 3''',$,'b');", "apostrophe"),
        ("#2=IFCSIUNIT(*,$,$,METRE);", "#2=IFCSIUNIT(*,$,$,.METRE.);", "a word has no"),
        (
            "#2=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.METRE.));",
            "#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
            "parts",
        ),
    ] {
        let model = around(written);
        assert_eq!(data_section(&model), format!("{FIRST}\n{meant}\n{LAST}"), "{written}");
        assert_eq!(warned_lines(&model), [("repaired", 3)], "{written}");
        assert!(model.warnings()[0].message.contains(cause), "{written}: {}", model.warnings()[0]);
        assert!(ifcxml::validate(&model).contains(&model.warnings()[0]), "{written}");
    }
}

#[test]
fn an_instance_that_cannot_be_parsed_is_kept_as_text_in_every_format() {
    for (text, line, cause) in [
        ("IFCMATERIAL('open,$,$)", 3, "apostrophe"),
        ("IFCMATERIAL(open',$,$)", 3, "apostrophe"),
        ("IFCMATERIAL'a',$,$)", 3, "expected `(`"),
        ("IFCMATERIAL(\"Brick\",$,$)", 3, "expected a parameter, found `\"Brick"),
        ("IFCMATERIAL('a',/* open ,$)", 3, "comment is not closed"),
        ("IFCPOLYLINE((#1,\n#3,\n#?))", 5, "expected a parameter, found `#?"),
        ("(IFCCIRCLE(#1,1.)IFCLINE(#1,#3))", 3, "several entities"),
    ] {
        let model = around(&format!("#2={text};"));
        assert_eq!(warned_lines(&model), [("unparsed-instance", line)], "{text}");
        assert!(model.warnings()[0].message.contains(cause), "{text}: {}", model.warnings()[0]);
        assert_eq!(instance(&model, "i2")["extra"]["step-text"], text);
        assert_eq!(instance(&model, "i3")["Name"], "it's last; /* */");

        let is_reported = |finding: &ifcxml::Diagnostic| {
            (finding.code, finding.severity) == (Code::UnparsedInstance, Severity::Error)
        };
        assert!(ifcxml::validate(&model).iter().any(is_reported), "{text}");

        let back = through(&through(&model, Format::Xml), Format::Json);
        assert_eq!(codes(&write(&back, Format::Step).1), ["unparsed-instance"]);
        assert_same(&model, &through(&back, Format::Step));
    }
}

#[test]
fn the_references_of_kept_text_follow_their_targets() {
    let model = step("#9000000000=IFCMATERIAL('a',$,$);\n#2=IFCMATERIALLIST((#9000000000,?));");
    assert_eq!(data_section(&model), "#3=IFCMATERIAL('a',$,$);\n#2=IFCMATERIALLIST((#3,?));");
}

/// What a slip puts into an instance.
const STRAYS: [&str; 22] = [
    "", "'", "''", "\"", ",", ";", "(", ")", "$", "*", "#", "=", ".", "\\", "\\S\\", "/*", "*/", "//", " ",
    "x", "\0", "é",
];

static SOUND: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| instances_by_id(CURVES));

/// The JSON of each instance.
fn instances_by_id(text: &str) -> BTreeMap<String, String> {
    let model = ifcxml::from_str(text).unwrap();
    model.instances().map(|each| (each.id().to_string(), serde_json::to_string(&each).unwrap())).collect()
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn one_slip_leaves_every_other_instance_unchanged(
        line in any::<Index>(),
        place in any::<Index>(),
        removed_len in prop_oneof![4 => 0..2usize, 1 => 2..80usize],
        stray in proptest::sample::select(&STRAYS[..]),
        line_end in proptest::sample::select(&["\n", "\r\n"][..]),
    ) {
        let mut lines: Vec<String> = CURVES.lines().map(String::from).collect();
        let instance_lines: Vec<_> = (0..lines.len()).filter(|&at| lines[at].starts_with('#')).collect();
        let victim = &mut lines[*line.get(&instance_lines)];

        // Another number would be another instance's id, which is no slip of syntax.
        let equals = victim.find('=').unwrap();
        let id = victim[..equals].replace('#', "i");
        let start = equals + place.index(victim.len() - equals + 1);
        victim.replace_range(start..victim.len().min(start + removed_len), stray);
        let shown = victim.clone();

        let read = instances_by_id(&lines.join(line_end));
        for (other, json) in SOUND.iter().filter(|(other, _)| **other != id) {
            prop_assert_eq!(read.get(other), Some(json), "{}", shown);
        }
    }
}
