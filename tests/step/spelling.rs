//! Strings, numbers and words, as the standard spells them and as exporters do.

use crate::{data_section, support::*};
use ifcxml::{Format, ReadOptions, Release};
use serde_json::json;

/// A file with one material, whose name is these bytes.
fn material(name: &[u8]) -> Vec<u8> {
    let template = step_text("IFC4", "#1=IFCMATERIAL('@',$,$);");
    let (before, after) = template.split_once('@').unwrap();
    [before.as_bytes(), name, after.as_bytes()].concat()
}

#[test]
fn every_string_directive_is_read() {
    for (written, text, warnings) in [
        (&b"it''s \\\\"[..], r"it's \", &[][..]),
        (br"Gr\S\v\S\_e", "Größe", &[]),
        (br"\S\'1 \S\''2", "§1 §2", &[]),
        (br"\S\', \S\') \S\'", "§, §) §", &[]),
        (br"\S\\", "Ü", &[]),
        (br"\PE\\S\d\PA\\S\d", "фä", &[]),
        (br"\X\E4\X\0A", "ä\n", &[]),
        (br"\X2\00E4D83DDE00\X0\!\X4\0001F600\X0\", "ä😀!😀", &[]),
        (br"\X2\D83D\X0\\X2\DE00\X0\", "😀", &[]),
        (br"a\N\b\F\c", "abc", &[]),
        (b"split \r\nline /* kept */;", "split line /* kept */;", &[]),
        ("Größe".as_bytes(), "Größe", &[]),
        (b"Gr\xF6\xDFe", "Größe", &["encoding"]),
        (br"C:\temp\X2\zz", r"C:\temp\X2\zz", &["spelling"]),
        (br"C:\temp\F\", r"C:\temp\F\", &["spelling"]),
        (br"\X2\00E400\X0\!", "ä!", &["spelling"]),
        (br"\X2\00E4", "ä", &["spelling"]),
        (br"\X2\D83D\X0\", "\u{fffd}", &["spelling"]),
    ] {
        let model = ifcxml::from_slice(&material(written)).unwrap();
        assert_eq!((&instance(&model, "i1")["Name"], &codes(model.warnings())[..]), (&json!(text), warnings));
    }
}

#[test]
fn a_code_page_is_named_by_the_option_that_the_warning_names() {
    // The second byte of this character is a backslash.
    let file = material(b"\x95\x5C\x96\xCA");
    assert!(ifcxml::from_slice(&file).unwrap().warnings()[0].message.contains("--encoding"));

    let model = ReadOptions::new().encoding("shift_jis").read(&file[..]).unwrap();
    assert_eq!((&instance(&model, "i1")["Name"], model.warnings()), (&json!("表面"), &[][..]));
}

#[test]
fn a_line_may_end_anywhere() {
    let data = r#"/* ' */#12=IFCPROPERTYLISTVALUE('it''s \X2\00E4\X0\\S\'ü',$,(IFCREAL(-1.5E-7),IFCBINARY("23B")),#3);
#3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);"#;
    let text = step_text("IFC4X3_ADD2", data);
    let expected = json(&ifcxml::from_str(&text).unwrap());

    let one_break =
        (0..text.len()).map(|at| [&text.as_bytes()[..at], b"\r\n", &text.as_bytes()[at..]].concat());
    let all_breaks = text.bytes().flat_map(|byte| [byte, b'\n']).collect();
    for file in one_break.chain([all_breaks]) {
        let shown = String::from_utf8_lossy(&file);
        let model = ifcxml::from_slice(&file).unwrap_or_else(|error| panic!("{error} in\n{shown}"));
        assert_eq!((&json(&model), model.warnings()), (&expected, &[][..]), "{shown}");
    }
}

#[test]
fn nan_and_infinity_are_read_as_any_c_library_prints_them() {
    let nan = "nan -nan NaN NAN. -nan. nan.E0 nan(ind) -nan(ind) -nan(ind). -NAN(IND) nan(snan) nan(0x8000) NaNQ \
               NaNS qnan 1.#QNAN -1.#QNAN0 1.#SNAN -1.#IND -1.#IND00 -1.#IND. -1.#IND00E+000 1.#QO";
    let infinity = "inf INF +INF inf. Infinity INFINITY. 1.#INF 1.#INF00 1.#J ∞";
    let negative = "-inf -INF. -Infinity -1.#INF -1.#INF00e+000 -∞";

    for (spellings, value) in [(nan, "NaN"), (infinity, "INF"), (negative, "-INF")] {
        for word in spellings.split_whitespace() {
            let model =
                step(&format!("#1=IFCDIRECTION((1.,{word},2.));#2=IFCMEASUREWITHUNIT(IFCREAL({word}),$);"));
            assert_eq!(instance(&model, "i1")["DirectionRatios"], json!([1.0, value, 2.0]), "{word}");
            assert_eq!(instance(&model, "i2")["ValueComponent"]["value"], value, "{word}");
            assert_eq!(codes(model.warnings()), ["spelling"], "{word}");
        }
    }
}

#[test]
fn a_misspelt_value_is_read_as_meant_and_written_as_the_standard_has_it() {
    for (written, meant, code) in [
        ("IFCREAL(.5)", "IFCREAL(0.5)", "spelling"),
        ("IFCREAL(25E-1)", "IFCREAL(2.5)", "spelling"),
        ("IFCREAL(2.5e1)", "IFCREAL(25.)", "spelling"),
        ("IFCREAL(1E-02.)", "IFCREAL(0.01)", "spelling"),
        ("IFCREAL(2.5.)", "IFCREAL(2.5)", "spelling"),
        ("IFCREAL(2.5D+01)", "IFCREAL(25.)", "spelling"),
        ("IFCINTEGER(3.)", "IFCINTEGER(3)", "spelling"),
        ("IFCBOOLEAN(.TRUE.)", "IFCBOOLEAN(.T.)", "spelling"),
        ("IFCREAL(-0,25)", "IFCREAL(-0.25)", "decimal-comma"),
        ("IFCREAL(1,5.)", "IFCREAL(1.5)", "decimal-comma"),
        ("IFCLOGICAL(.u.)", "IFCLOGICAL(.U.)", "letter-case"),
        ("IfcLabel('a')", "IFCLABEL('a')", "letter-case"),
        ("IFCLABEL(12)", "IFCLABEL('12')", "misshapen-value"),
        ("IFCCOMPLEXNUMBER(1.,2.)", "IFCCOMPLEXNUMBER((1.,2.))", "misshapen-value"),
    ] {
        let model = step(&format!("#1=IFCMEASUREWITHUNIT({written},$);"));
        assert_eq!(data_section(&model), format!("#1=IFCMEASUREWITHUNIT({meant},$);"));
        assert_eq!(codes(model.warnings()), [code], "{written}");
    }
}

#[test]
fn a_surplus_unset_parameter_is_no_data() {
    let model = step("#1=IFCMATERIAL('a',$,$,$,$);");
    assert_eq!(instance(&model, "i1"), json!({"id": "i1", "type": "IfcMaterial", "Name": "a"}));
    assert_eq!(codes(model.warnings()), ["attribute-count"]);
    assert_eq!(write(&model, Format::Xml).1, []);

    let with_data = step("#1=IFCMATERIAL('a',$,$,$,1,$);");
    assert_eq!(data_section(&with_data), "#1=IFCMATERIAL('a',$,$,$,1);");
}

/// Plain instances take a short cut through the reader, which a comment rules out.
#[test]
fn a_comment_in_every_instance_changes_nothing() {
    let every_entity = write(&generate::every_entity(Release::Ifc4x3Add2), Format::Step).0;
    let numbers =
        "0.,-0.,-0,+1,0.1,-123456789.012345,0.30000000000000004,9007199254740993.,1.E22,1.5E-300,007.50";
    let spaced =
        format!("#1= IFCDIRECTION(( {numbers} ));\n  #2 =IFCPOLYLINE((#1,\r\n#02));\n\n#3=IFCPOLYLINE(());");

    for text in [every_entity, step_text("IFC4", &spaced), CURVES.into()] {
        let [plain, commented] =
            [&text, &text.replace(");\n", ")/**/;\n")].map(|text| ifcxml::from_str(text).unwrap());
        assert_eq!(
            (data_section(&plain), plain.warnings()),
            (data_section(&commented), commented.warnings())
        );
        assert!(
            plain
                .instances()
                .map(|each| each.position())
                .eq(commented.instances().map(|each| each.position()))
        );
    }
}
