//! The public ifcXML files.

use super::{
    random::{check_random_edits, seeds},
    *,
};
use std::path::PathBuf;

/// Each file's bytes and its model.
fn kept_corpus(max_len: u64) -> impl Iterator<Item = (PathBuf, Vec<u8>, Model)> {
    let is_xml = |path: &PathBuf| {
        path.parent().unwrap().parent().unwrap().ends_with("corpus/ifcxml")
            && path.extension().unwrap() != "ifc"
    };
    let paths: Vec<_> = corpus_paths().into_iter().filter(is_xml).collect();
    assert_eq!(paths.len(), 98);

    paths.into_iter().filter(move |path| path.metadata().unwrap().len() <= max_len).map(|path| {
        println!("{}", path.display());
        let bytes = std::fs::read(&path).unwrap();
        let model = ReadOptions::new().keep_source(true).read(&bytes[..]).unwrap();
        (path, bytes, model)
    })
}

/// The size of the largest file to edit. All of them take minutes without optimisation, as in a longer run.
fn max_edited_len() -> u64 {
    if std::env::var_os("IFCXML_SEEDS").is_some() { u64::MAX } else { 150_000 }
}

fn bytes_of(model: &Model) -> Vec<u8> {
    let mut bytes = Vec::new();
    ifcxml::to_writer(&mut bytes, model, Format::Xml).unwrap();
    bytes
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_comes_back_byte_for_byte() {
    for (path, bytes, model) in kept_corpus(u64::MAX) {
        assert!(bytes_of(&model) == bytes, "{}", path.display());
    }
}

#[test]
#[ignore = "needs the corpus"]
fn one_edited_name_changes_only_that_name() {
    const NAME: &str = "an edited name";
    let mut renamed = 0;
    for (path, bytes, mut model) in kept_corpus(max_edited_len()) {
        let plain_name = |instance: Instance<'_>| match instance.get("Name")? {
            Value::Text(name) if !name.is_empty() && !name.contains(['&', '<', '>', '"', '\'', '\n']) => {
                Some((instance.handle(), name.to_owned()))
            }
            _ => None,
        };
        let named: Vec<_> = model.instances().filter_map(plain_name).collect();
        let Some((handle, old_name)) = named.get(named.len() / 2) else { continue };

        model.set(*handle, "Name", NAME).unwrap();
        let edited = String::from_utf8(bytes_of(&model)).unwrap();
        assert!(
            edited.replacen(NAME, old_name, 1).as_bytes() == bytes && edited.contains(NAME),
            "{}",
            path.display()
        );
        renamed += 1;
    }
    assert!(renamed > 30, "only {renamed} files have a name");
}

#[test]
#[ignore = "needs the corpus"]
fn every_dialect_takes_random_edits() {
    for (_, bytes, model) in kept_corpus(max_edited_len()) {
        for seed in seeds(1) {
            println!("seed {seed}");
            check_random_edits(
                &model,
                str::from_utf8(&bytes).unwrap(),
                seed,
                60 + model.len().min(4000) / 20,
            );
        }
    }
}
