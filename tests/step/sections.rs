//! Slips in the header, in the markers and at the end.

use crate::{support::*, warned_lines};
use ifcxml::{Code, Release};

const FILE: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('d'),'2;1');
FILE_NAME('n','t',('a'),('o'),'p','s','z');
FILE_SCHEMA(('IFC2X3'));
ENDSEC;
DATA;
#1=IFCMATERIAL('Brick');
#2=IFCMATERIAL('Steel');
ENDSEC;
END-ISO-10303-21;
";

#[test]
fn a_slip_outside_the_instances_changes_nothing_but_earns_a_warning() {
    let expected = json(&ifcxml::from_str(FILE).unwrap());
    for (sound, slip, line, cause) in [
        ("ISO-10303-21;\nH", "H", 1, "`ISO-10303-21;` is missing"),
        ("ISO-10303-21;\nH", "Exported today\nISO-10303-21;\nH", 1, "`Exported today`"),
        ("HEADER;\n", "", 2, "outside `HEADER;`"),
        ("HEADER;", "HEADER", 2, "semicolon is missing"),
        ("'2;1');", "'2;1')", 3, "semicolon is missing"),
        ("'z');", "'z');;", 4, "semicolon ends no statement"),
        ("'p','s'", "'p' 's'", 4, "comma is missing"),
        ("(('IFC2X3'))", "(('IFC2X3')", 5, "parenthesis is missing"),
        ("(('IFC2X3'))", "((IFC2X3))", 5, "a word has no"),
        ("(('IFC2X3'))", "((\"IFC2X3\"))", 5, "cannot be parsed"),
        ("ENDSEC;\nDATA", "DATA", 6, "`ENDSEC;` is missing"),
        ("DATA;\n", "", 7, "`DATA;` is missing"),
        ("DATA;\n", "ANCHOR;\n<a>=#1;\nENDSEC;\nDATA;\n", 7, "ANCHOR"),
        ("DATA;\n", "DATA;\n/* never closed\n", 8, "comment is not closed"),
        ("#2", "ENDSEC;\n#2", 10, "`DATA;` is missing"),
        ("ENDSEC;\nEND-", "END-", 10, "`ENDSEC;` is missing"),
        ("END-ISO-10303-21;\n", "", 11, "`END-ISO-10303-21;` is missing"),
        ("END-ISO-10303-21;\n", "END-ISO-10303-21", 11, "semicolon is missing"),
        ("END-ISO-10303-21;\n", "END-ISO-10303-21;\nit's signed", 12, "`it's signed`"),
    ] {
        let model = ifcxml::from_str(&FILE.replace(sound, slip)).unwrap();
        assert_eq!(json(&model), expected, "{slip}");
        assert_eq!(warned_lines(&model), [("repaired", line)], "{slip}");
        assert!(model.warnings()[0].message.contains(cause), "{slip}: {}", model.warnings()[0]);
    }
}

#[test]
fn what_the_standard_allows_and_padding_earn_no_warning() {
    let expected = json(&ifcxml::from_str(FILE).unwrap());
    for text in [
        FILE.replace("#2", "ENDSEC;\nDATA;\n#2"),
        FILE.replace("DATA;", "DATA('name',('IFC2X3'));"),
        FILE.replace(";\n", ";/* #9=A(); ENDSEC; */\r"),
        FILE.replace('\n', ""),
        format!("{FILE}\x1a"),
        format!("{FILE}\0\0\0\0"),
    ] {
        let model = ifcxml::from_str(&text).unwrap();
        assert_eq!((&json(&model), model.warnings()), (&expected, &[][..]), "{text}");
    }
}

#[test]
fn a_broken_header_entry_is_repaired_or_kept() {
    let repaired = ifcxml::from_str(&FILE.replace("('a')", "('O'Brien')")).unwrap();
    assert_eq!(repaired.header().author.as_deref(), Some("O'Brien"));

    let kept = ifcxml::from_str(&FILE.replace("'n'", "'n")).unwrap();
    assert_eq!(json(&kept)["extra"]["FILE_NAME"], "('n,'t',('a'),('o'),'p','s','z')");
    assert_eq!((kept.release(), kept.len()), (Release::Ifc2x3, 2));
}

#[test]
fn a_file_that_is_cut_inside_its_data_is_an_error() {
    let text = FILE.replace("Steel", "no ENDSEC; here");
    let (data_start, data_end) = (text.find("DATA;").unwrap() + "DATA;".len(), text.rfind("ENDSEC").unwrap());

    for len in data_start..data_end + "ENDSEC".len() {
        let (code, message) = error_of(&text[..len]);
        assert!(code == Code::Syntax && message.contains("cut short"), "{message} at {len}");
    }
}
