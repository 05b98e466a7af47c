//! ifcZIP and gzip.

use crate::support::*;
use ifcxml::{Code, Format, Limits, ReadOptions, WriteOptions};
use std::io::{Cursor, Read, Write};

fn zip(entries: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content).unwrap();
    packer.finish().unwrap()
}

#[test]
fn the_model_is_found_by_content_and_attachments_are_named() {
    let other_step = step_text("AUTOMOTIVE_DESIGN", "");
    let bytes = zip(&[
        ("notes.xml", "<notes/>"),
        ("deep/folder/model.bin", HOUSE),
        ("part.stp", &other_step),
        ("__MACOSX/._m", ""),
    ]);
    let model = ifcxml::from_slice(&bytes).unwrap();
    assert_same(&model, &ifcxml::from_str(HOUSE).unwrap());
    assert_eq!(
        model.warnings()[0].message,
        "only an archive as the output keeps the attachments: `notes.xml`, `part.stp`"
    );
}

#[test]
fn no_model_or_several_is_an_error() {
    for (entries, message) in [
        (&[][..], "it is empty"),
        (&[("a.txt", "hi")], "only `a.txt`"),
        (&[("a", HOUSE), ("b", HOUSE)], "several models, `a`, `b`"),
    ] {
        let error = ifcxml::from_slice(&zip(entries)).unwrap_err();
        assert!(error.code() == Code::Archive && error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_saved_archive_is_repeatable_and_keeps_step_as_step() {
    let folder = tempfile::tempdir().unwrap();
    let (path, model) = (folder.path().join("model.ifcZIP"), ifcxml::from_str(HOUSE).unwrap());
    for (model, format) in [(through(&model, Format::Step), Format::Step), (model, Format::Xml)] {
        let [first, second] =
            [(); 2].map(|()| ifcxml::save(&path, &model).map(|_| std::fs::read(&path).unwrap()).unwrap());
        let again = ifcxml::from_slice(&first).unwrap();
        assert_same(&model, &again);
        assert_eq!((again.source().format, first), (Some(format), second));
    }
}

#[test]
fn the_format_of_a_path_is_known_before_saving() {
    let step = through(&ifcxml::from_str(HOUSE).unwrap(), Format::Step);
    for (path, is_archive, format) in [
        ("a.ifcZIP", true, Some(Format::Step)),
        ("a.ifcxmlzip", true, Some(Format::Xml)),
        ("a.jsonl", false, Some(Format::JsonLines)),
        ("a.txt", false, None),
    ] {
        assert_eq!(
            (Format::is_archive(path), WriteOptions::new().format_for(path, &step)),
            (is_archive, format)
        );
        assert_eq!(WriteOptions::new().format(Format::Json).format_for(path, &step), Some(Format::Json));
    }
}

#[test]
fn a_damaged_or_outsized_archive_is_refused() {
    let mut limits = Limits::default();
    limits.max_unpacked_size = 1000;
    for bytes in [zip(&[("m", ELEMENT_LAYOUT)]), gzip(ELEMENT_LAYOUT.as_bytes())] {
        assert_eq!(ifcxml::from_slice(&bytes).unwrap().len(), 16);
        assert!((0..bytes.len()).all(|len| ifcxml::from_slice(&bytes[..len]).is_err()));
        assert!(
            ReadOptions::new()
                .limits(limits)
                .read(&bytes[..])
                .unwrap_err()
                .to_string()
                .contains("max-unpacked-size")
        );
    }
    let bomb = [gzip(b"{"), gzip(&vec![b' '; 1 << 20]).repeat(100)].concat();
    limits = Limits::default();
    limits.max_unpack_ratio = 50;
    assert!(
        ReadOptions::new()
            .limits(limits)
            .read(&bomb[..])
            .unwrap_err()
            .to_string()
            .contains("max-unpack-ratio")
    );
}

fn entries(path: &std::path::Path) -> Vec<(String, String)> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let entry = |index| {
        let name = archive.name_for_index(index).unwrap().unwrap().into_owned();
        let mut content = String::new();
        archive.by_index(index).unwrap().read_to_string(&mut content).unwrap();
        (name, content)
    };
    (0..3).map(entry).collect()
}

#[test]
fn attachments_stay_beside_the_model_also_when_it_is_saved_onto_itself() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.ifczip");
    let attachments = [("site/maps/brick.png", "red"), ("site/house.ifc", "no model")];
    std::fs::write(&path, zip(&[attachments[0], ("site/house.ifcxml", HOUSE), attachments[1]])).unwrap();

    for (format, name) in [(Format::Xml, "site/house.ifcxml"), (Format::Step, "site/house-model.ifc")] {
        let model = ifcxml::open(&path).unwrap();
        WriteOptions::new().format(format).save(&path, &model).unwrap();
        let entries = entries(&path);
        assert_eq!(entries[0].0, name);
        assert_eq!(entries[1..], attachments.map(|(name, content)| (name.to_owned(), content.to_owned())));
        assert_same(&ifcxml::open(&path).unwrap(), &through(&model, format));
    }
}

#[test]
fn two_models_under_one_name_are_several() {
    let mut bytes = zip(&[("one.ifcxml", HOUSE), ("two.ifcxml", ELEMENT_LAYOUT)]);
    while let Some(at) = bytes.windows(10).position(|name| name == b"two.ifcxml") {
        bytes[at..at + 3].copy_from_slice(b"one");
    }
    let error = ifcxml::from_slice(&bytes).unwrap_err();
    assert!(error.code() == Code::Archive && error.to_string().contains("several models"), "{error}");
}

#[test]
fn a_model_reads_in_an_archive_as_it_does_outside() {
    let step = step_text("IFC4", "#1=IFCMATERIAL('Oak',$,$);");
    for text in [
        step.replace("HEADER;", "HEADER;FILE_NAME('file_schema.ifc','',(''),(''),'','','');"),
        step.replace("HEADER;", "HEADER;/* FILE_SCHEMA(('OTHER')), isn't it */"),
        "<IfcMaterial Name='Oak'/>".to_owned(),
    ] {
        assert_same(&ifcxml::from_slice(&zip(&[("m", &text)])).unwrap(), &ifcxml::from_str(&text).unwrap());
    }

    let declared = format!("<?xml version='1.0' encoding='ANSI'?>{}", "<ifcXML><IfcWall/></ifcXML>");
    let model = ReadOptions::new().encoding("windows-1252").read(&zip(&[("m", &declared)])[..]).unwrap();
    assert_eq!(model.len(), 1);
}
