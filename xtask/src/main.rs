//! Generates the project's schema tables, typed models and XSDs from buildingSMART's EXPRESS and XSD files.
//!
//! The stages are: read (`express`, `xsd`), lower (`release`, `rules`) and emit (`emit`).

mod emit;
mod express;
mod release;
mod rules;
mod xsd;

use anyhow::{Context, Result, bail};
use std::{fs, path::Path};

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let (schemas, check) = match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["codegen", schemas] => (schemas, false),
        ["codegen", schemas, "--check"] | ["codegen", "--check", schemas] => (schemas, true),
        _ => bail!("usage: cargo xtask codegen SCHEMAS [--check]"),
    };
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let releases = release::load_all(Path::new(schemas))?;
    let mut stale = Vec::new();
    for file in emit::all(&releases)? {
        let path = root.join(&file.path);
        if fs::read_to_string(&path).is_ok_and(|text| text == file.text) {
            continue;
        }
        if check {
            stale.push(file.path);
        } else {
            fs::create_dir_all(path.parent().context("a generated file has a folder")?)?;
            fs::write(&path, file.text).with_context(|| format!("writing {}", file.path))?;
        }
    }
    if !stale.is_empty() {
        bail!("out of date, run `cargo xtask codegen {schemas}`:\n  {}", stale.join("\n  "));
    }
    Ok(())
}
