//! CSV as spreadsheet programs and people save it.

use super::{
    applying::{every_kind, refusals, snapshot},
    editing::properties,
    *,
};
use elements::{ApplyOptions, Spreadsheet, apply};
use ifcxml::{Code, Limits};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::json;

fn csv(bytes: impl AsRef<[u8]>) -> Spreadsheet {
    Spreadsheet::read(bytes.as_ref(), "Sheet1", Limits::default()).unwrap()
}

fn wall_with_value(value: &str) -> Model {
    wall_with("#10", &format!("#10=IFCPROPERTYSINGLEVALUE('P',$,{value},$);"))
}

fn utf_16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn our_own_csv_changes_nothing() {
    for mut model in [office(), every_kind()] {
        let (before, sheet) = (snapshot(&model), csv(written(&model, &Selection::new(), ListFormat::Csv)));
        assert_eq!(apply(&mut model, &sheet).unwrap().warnings, []);
        assert_eq!(snapshot(&model), before);
    }
}

#[test]
fn every_form_of_one_sheet_gives_the_same_model() {
    let clean = "id,Name,Set.Gap [cm],Set.Fixed\r\ni1,Tür,1250.5,false\r\ni4,Bare,,\r\n";
    let german = "id;Name;Set.Gap [cm];Set.Fixed\ni1;Tür;1.250,5;FALSCH\ni4;Bare;;\n";
    let forms = [
        clean.into(),
        german.into(),
        german.chars().map(|c| c as u8).collect(),
        utf_16(&format!("\u{feff}{}", clean.replace(',', "\t"))),
        utf_16(clean),
        format!("sep=;\r\n{german}").into_bytes(),
        clean.replace("\r\n", "\r").into_bytes(),
        "Walls, as surveyed\n\nSet.Fixed;SET.GAP [CM];ID;name\nFAUX;1 250,5;i1;Tür\n;;;\n;;i4;Bare".into(),
        "id, Name, Set.Gap [cm], Set.Fixed\ni1, \"Tür\", \"1,250.5\", no\n".into(),
        ",id,Name,Set.Gap [mm],Set.Fixed\n0,i1,Tür,12505.0,False\n".into(),
    ];

    for (index, form) in forms.iter().enumerate() {
        let mut model = every_kind();
        let applied = apply(&mut model, &csv(form)).unwrap_or_else(|error| panic!("form {index}: {error}"));
        let wall = entry(&model, "i1");
        let set = &wall["properties"]["Set"];
        assert_eq!(
            json!([wall["Name"], set["Gap"], set["Fixed"]]),
            json!(["Tür", 1250.5, false]),
            "form {index}"
        );
        assert_eq!((applied.diff().changes.len(), applied.warnings), (1, Vec::new()), "form {index}");
    }
}

#[test]
fn what_a_program_does_to_a_cell_is_no_edit() {
    for (value, saved, is_reported) in [
        ("IFCLABEL('007')", "7", true),
        ("IFCLABEL('1.10')", "1,1", true),
        ("IFCLABEL('12')", "12.0", true),
        ("IFCLABEL('4006381333931')", "4,00638E+12", true),
        ("IFCLABEL('50%')", "50,00%", true),
        ("IFCLABEL('1.2')", "01. Feb", true),
        ("IFCLABEL('3-4')", "4-Mar", true),
        ("IFCLABEL('1.2.3')", "01.02.03", true),
        ("IFCLABEL('2026-01-31')", "31.01.2026", true),
        ("IFCLABEL('9:30')", "09:30:00", true),
        ("IFCLABEL('true')", "WAHR", true),
        ("IFCLABEL('Caf\\X2\\00E9\\X0\\')", "CafÃ©", true),
        ("IFCLABEL('Caf\\X2\\00C300A9\\X0\\')", "Café", true),
        ("IFCLABEL('5 \\X2\\03A9\\X0\\')", "5 ?", true),
        ("IFCLABEL('Caf\\X2\\00E9\\X0\\')", "Cafe\u{301}", true),
        ("IFCLABEL('a b')", "a\u{a0}b ", true),
        ("IFCREAL(3.14159265358979)", "3,141592654", true),
        ("IFCREAL(0.30000000000000004)", "0,3", false),
        ("IFCREAL(9.144)", "9144", true),
        ("IFCREAL(-0.025)", "-25", true),
        ("IFCLABEL('2+')", "2", true),
        ("IFCLABEL('(5)')", "-5", true),
        ("IFCREAL(14.5)", "14. Mai", true),
        ("IFCREAL(1.234)", "1,234", false),
        ("IFCDATE('2026-01-31')", "31.01.26", false),
        ("IFCDATETIME('2026-01-31T09:30:15')", "1/31/2026 9:30", true),
        ("IFCLABEL('#N/A')", "#N/A", false),
    ] {
        let mut model = wall_with_value(value);
        let applied = apply(&mut model, &csv(format!("id;Set.P\ni1;{saved}"))).unwrap();
        assert!(applied.diff().is_empty(), "{value}");
        let names_it = applied.warnings.iter().any(|warning| warning.message.ends_with("Sheet1!B2"));
        assert_eq!(names_it, is_reported, "{value}");
    }
}

#[test]
fn a_garbled_heading_is_found_though_its_name_ends_in_a_space() {
    let mut model = wall_with_value("IFCLABEL('x')");
    let property = model.by_type("IfcPropertySingleValue").next().unwrap().handle();
    model.set(property, "Name", "λ dry ").unwrap();

    let applied = apply(&mut model, &csv("id;Set.? dry \ni1;x")).unwrap();
    assert!(applied.diff().is_empty(), "{}", applied.diff());
}

#[test]
fn what_a_person_does_to_a_cell_is_an_edit() {
    for (value, typed, expected) in [
        ("IFCLABEL('7')", "007", json!("007")),
        ("IFCLABEL('001')", "002", json!("002")),
        ("IFCLABEL('1.2')", "1.2.10", json!("1.2.10")),
        ("IFCLABEL('2026-01-02')", "2026-02-01", json!("2026-02-01")),
        ("IFCLABEL('yes')", "NO", json!("NO")),
        ("IFCLABEL('a')", "-", json!("-")),
        ("IFCLABEL('a')", "'=b", json!("=b")),
        ("IFCREAL(14.4999)", "14,5", json!(14.5)),
        ("IFCREAL(1.E-12)", "2E-12", json!(2e-12)),
        ("IFCINTEGER(1234567890123456789)", "1234567890123456788", json!(1234567890123456788_i64)),
    ] {
        let mut model = wall_with_value(value);
        apply(&mut model, &csv(format!("id;Set.P\ni1;{typed}"))).unwrap();
        assert_eq!(properties(&model, "i1")["Set"]["P"], expected);
    }
}

#[test]
fn a_key_or_a_code_with_zeros_that_no_program_writes_is_another_one() {
    for (tag, is_found) in [("007", true), ("7", true), ("7.0", true), ("07", false), ("7.00", false)] {
        let sheet = csv(format!("Tag,Name\n{tag},Door\n"));
        assert_eq!(ApplyOptions::new().key("Tag").apply(&mut office(), &sheet).is_ok(), is_found, "{tag}");
    }

    let mut model = office();
    apply(&mut model, &csv("id,classification_code\ni181,331.00\n")).unwrap();
    assert_eq!(element(&model, "i181").classifications()[0].code, Some("331.00"));
}

#[test]
fn what_is_ambiguous_is_refused_with_its_cause() {
    for (text, start, words) in [
        (&b"id;Set.Gap [cm]\ni1;1.234"[..], "Sheet1!B2", "thousands"),
        (b"id,Set.Gap [cm]\r\n\r\n\r\ni1,\"1,234\"", "Sheet1!B4", "thousands"),
        (b"id,Set.Gap [cm]\ni1,2,5", "Sheet1!C2", "no heading"),
        (b"id,Name,Set.Code\ni1,Wall", "Sheet1!C2", "the line ends"),
        (b"id,Name\ni1,#NV", "Sheet1!B2", "error"),
        (b"id,Name\n,Total", "Sheet1!A2", "no key"),
        (b"id,Name,Name\ni1,,", "Sheet1!C1", "repeats Sheet1!B1"),
        (b"file,id\na.ifc,i1\nb.ifc,i4", "Sheet1!A3", "several files"),
    ] {
        let found = refusals(&mut every_kind(), &csv(text));
        assert!(matches!(&found[..], [only] if only.starts_with(start) && only.contains(words)), "{found:?}");
    }

    let mac_roman = csv(b"id,LongName\ni49,Caf\x8e");
    assert!(refusals(&mut office(), &mac_roman)[0].contains("Windows-1252"));
}

#[test]
fn the_other_numbers_of_a_sheet_settle_its_decimal_sign() {
    let mut model = every_kind();
    apply(&mut model, &csv("id;Set.Gap [cm]\ni1;2,5\ni4;1,234")).unwrap();
    assert_eq!(properties(&model, "i4")["Set"]["Gap"], 1.234);
}

#[test]
fn a_new_column_of_csv_has_text_unless_all_of_it_is_boolean() {
    let mut model = every_kind();
    apply(&mut model, &csv("id,New.A,New.B,New.C\ni1,007,WAHR,true\ni4,8,FALSCH,NO")).unwrap();
    assert_eq!(properties(&model, "i1")["New"], json!({"A": "007", "B": true, "C": "true"}));
}

#[test]
fn a_file_that_cannot_be_read_is_refused() {
    let mut limits = Limits::default();
    limits.max_expansion = 5;

    for (bytes, code, words) in [
        (&b"id,Name\ni1,\"open\ni2,b"[..], Code::Syntax, "Sheet1!B2"),
        (b"\xD0\xCF\x11\xE0", Code::UnknownFormat, ".xls"),
        (b"PK\x03\x04", Code::Archive, "workbook"),
        (b"\xEF\xBB\xBFid\n\xFF", Code::Encoding, "UTF-8"),
        (b"a,b,c\nd,e,f", Code::Limit, "max-expansion"),
    ] {
        let error = Spreadsheet::read(bytes, "Sheet1", limits).unwrap_err();
        assert!(error.code() == code && error.to_string().contains(words), "{error:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn text_in_csv_is_no_formula_however_it_is_split_and_comes_back(text in "[a1;=+@'\" \t\n-]{0,8}[a=]") {
        let mut model = wall_with_value("IFCTEXT('other')");
        let mut edited = model.clone();
        editing::set(&mut edited, "i1", "Set", "P", text.as_str()).unwrap();
        let written = written(&edited, &Selection::new(), ListFormat::Csv);

        for piece in written.split([';', '\t', '\n']).skip(1) {
            let piece = piece.trim_start_matches([' ', '"']);
            prop_assert!(!piece.starts_with(['=', '+', '-', '@']) || piece.parse::<f64>().is_ok(), "{}", written);
        }
        apply(&mut model, &csv(&written)).unwrap();
        prop_assert_eq!(&properties(&model, "i1")["Set"]["P"], &json!(text));
    }
}
