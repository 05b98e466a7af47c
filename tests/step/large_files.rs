//! Files of many chunks, on any number of threads.

use crate::support::*;
use ifcxml::{Code, Format, Limits, ReadOptions};

#[test]
fn the_thread_count_changes_neither_model_nor_warnings() {
    let lookalike = "#7=IFCMATERIAL($);\n".repeat(15_000);
    let mut data = String::new();
    for number in 1..20_000 {
        data += &match number % 7_000 {
            1_000 => format!("#{number}=IFCMATERIAL('open,$,$);\n"),
            3_000 => format!("/* {lookalike} */\n"),
            6_000 => format!("#{number}=IFCMATERIAL('{lookalike}',$,$)\n"),
            _ => format!("#{number}=IFCVERTEXPOINT(#{});\n", number / 2),
        };
    }
    let text = step_text("IFC4", &data);

    let [one, three] = [1, 3].map(|threads| ReadOptions::new().threads(threads).read_str(&text).unwrap());
    assert_eq!(one.len(), 19_996);
    assert_eq!(one.warnings(), three.warnings());
    assert!(write(&one, Format::Json) == write(&three, Format::Json));
    assert!(one.instances().map(|each| each.position()).eq(three.instances().map(|each| each.position())));
}

/// Were recovery quadratic, each of these would take minutes.
#[test]
fn a_slip_in_every_instance_is_recovered_from() {
    for slip in
        ["IFCMATERIAL('a,$,$);", "IFCMATERIAL(/* a,$,$);", "IFCMATERIAL((('a'", "IFCMATERIAL($,$,$) /*"]
    {
        let data: String = (1..=10_000).map(|number| format!("#{number}={slip}\n")).collect();
        assert_eq!(step(&data).len(), 10_000, "{slip}");
    }
}

#[test]
fn an_instance_past_a_limit_is_an_error_at_its_line() {
    let mut limits = Limits::default();
    limits.max_value_size = 100;

    let long = format!("#1=IFCMATERIAL('{}',$,$);", "a".repeat(100));
    let deep = format!("#1=IFCPOLYLINE({});", "(".repeat(41));
    for data in [long, deep] {
        let error = ReadOptions::new().limits(limits).read_str(&step_text("IFC4", &data)).unwrap_err();
        assert_eq!((error.code(), error.position().unwrap().line), (Code::Limit, 2));
    }
}
