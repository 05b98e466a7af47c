//! A progress bar for long work, shown only when standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::{
    cell::OnceCell,
    io::{self, IsTerminal, Read},
    time::Duration,
};

/// Less than this is read in the blink of an eye.
const LONG_INPUT: u64 = 10_000_000;

pub struct Progress {
    is_wanted: bool,
    bar: OnceCell<ProgressBar>,
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        Self { is_wanted: !quiet && io::stderr().is_terminal(), bar: OnceCell::new() }
    }

    fn start(&self, len: Option<u64>, template: &str) -> Option<&ProgressBar> {
        let bar = || len.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style(template));
        self.is_wanted.then(|| self.bar.get_or_init(bar))
    }

    /// Shows how much of `input` has been read, once that is much.
    pub fn reading<'a>(&'a self, input: impl Read + 'a, len: Option<u64>) -> impl Read + 'a {
        Watched { input, len, done: 0, progress: self }
    }

    /// Names the step after reading, if reading took long enough to show.
    pub fn step(&self, name: &'static str) {
        if let Some(bar) = self.bar.get() {
            bar.set_style(style("{msg} {spinner}"));
            bar.set_message(name);
            bar.enable_steady_tick(Duration::from_millis(100));
        }
    }

    /// Shows how many files are done, after letting `print` write above the bar.
    pub fn files(&self, done: usize, total: usize, print: impl FnOnce()) {
        let Some(bar) = self.start(Some(total as u64), "converting {wide_bar} {pos}/{len} files") else {
            return print();
        };
        bar.set_position(done as u64);
        bar.suspend(print);
    }

    pub fn clear(&self) {
        self.bar.get().into_iter().for_each(ProgressBar::finish_and_clear);
    }
}

struct Watched<'a, R> {
    input: R,
    len: Option<u64>,
    done: u64,
    progress: &'a Progress,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.done += count as u64;
        let template = if self.len.is_some() {
            "reading {wide_bar} {bytes}/{total_bytes}"
        } else {
            "reading {spinner} {bytes}"
        };
        if self.len.unwrap_or(self.done) >= LONG_INPUT
            && let Some(bar) = self.progress.start(self.len, template)
        {
            bar.set_position(self.done);
        }
        Ok(count)
    }
}
