//! An input file, or standard input.

use super::{progress::Progress, report::Report};
use ifcxml::{Diagnostic, Excerpt, Format, Model, ReadOptions, Result};
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};

pub struct Input<'a> {
    path: &'a Path,
    options: ReadOptions,
    /// All of a stream that cannot be read twice, if excerpts are wanted.
    kept: Option<Vec<u8>>,
}

pub fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path, options: ReadOptions) -> Self {
        Self { path, options, kept: None }
    }

    pub fn name(&self) -> String {
        if is_dash(self.path) { "<stdin>".into() } else { self.path.display().to_string() }
    }

    fn can_reread(&self) -> bool {
        !is_dash(self.path) && self.path.is_file()
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(match &self.kept {
            Some(bytes) => Box::new(&bytes[..]),
            None if is_dash(self.path) => Box::new(io::stdin()),
            None => Box::new(File::open(self.path)?),
        })
    }

    /// Holds a pipe's content in memory, so that [`Self::excerpts`] can read it again.
    pub fn keep(&mut self) -> Result<()> {
        if !self.can_reread() {
            let mut bytes = Vec::new();
            self.open()?.read_to_end(&mut bytes)?;
            self.kept = Some(bytes);
        }
        Ok(())
    }

    /// Has the model keep its text if that is ifcXML, so that saving changes only what was edited.
    pub fn keep_source(&mut self) -> Result<()> {
        self.keep()?;
        let mut start = Vec::new();
        self.open()?.take(1024).read_to_end(&mut start)?;

        // In every encoding, the first visible ASCII character of XML is its bracket.
        let is_packed = start.starts_with(b"PK") || start.starts_with(&[0x1f, 0x8b]);
        let is_xml = if is_packed {
            self.options.read(self.open()?).is_ok_and(|model| model.source().format == Some(Format::Xml))
        } else {
            start.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
        };
        self.options = self.options.clone().keep_source(is_xml);
        Ok(())
    }

    /// Reads the model, or reports why not.
    pub fn read(&self, progress: &Progress, report: &mut Report) -> Option<Model> {
        let len = self.path.metadata().ok().filter(|_| self.can_reread()).map(|metadata| metadata.len());
        let read = || self.options.read(progress.reading(self.open()?, len));
        let outcome = read().inspect_err(|error| {
            let excerpt = self.excerpts(&[error.diagnostic()]).pop().flatten();
            report.error(error, &self.name(), excerpt.as_ref());
        });
        outcome.ok()
    }

    /// Like [`Self::read`], under a progress bar of its own, and with the warnings reported.
    pub fn read_and_warn(&self, quiet: bool, report: &mut Report) -> Option<Model> {
        let progress = Progress::new(quiet);
        let model = self.read(&progress, report);
        progress.clear();

        report.warn(model.as_ref()?.warnings(), &self.name());
        model
    }

    /// The text at each diagnostic's position, where the input can be read again.
    pub fn excerpts(&self, diagnostics: &[&Diagnostic]) -> Vec<Option<Excerpt>> {
        let positions: Vec<_> = diagnostics.iter().filter_map(|diagnostic| diagnostic.position).collect();
        let input =
            (!positions.is_empty() && (self.kept.is_some() || self.can_reread())).then(|| self.open().ok());
        let mut excerpts = input
            .flatten()
            .and_then(|input| self.options.excerpts(input, &positions).ok())
            .into_iter()
            .flatten();
        diagnostics.iter().map(|diagnostic| diagnostic.position.and_then(|_| excerpts.next())).collect()
    }
}
