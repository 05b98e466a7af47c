//! Diagnostics as people and programs see them. All that comes from the input passes through `inert`.

use super::Status;
use anstyle::{AnsiColor, Style};
use ifcxml::{Code, Diagnostic, Error, Excerpt, Severity, inert};
use serde::Serialize;
use std::{
    ffi::OsStr,
    io::{self, BufWriter, Write},
    path::Path,
};

pub const BOLD: Style = Style::new().bold();
const MARGIN: Style = AnsiColor::Blue.on_default().bold();

fn colour(severity: Severity) -> Style {
    if severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow }.on_default().bold()
}

/// What one job has to say on standard error. It is held back so that parallel jobs do not interleave.
pub struct Report {
    text: String,
    quiet: bool,
    pub warnings: usize,
    pub status: Status,
}

impl Report {
    pub fn new(quiet: bool) -> Self {
        Self { text: String::new(), quiet, warnings: 0, status: Status::Done }
    }

    pub fn warn(&mut self, warnings: &[Diagnostic], file: &str) {
        self.warnings += warnings.len();
        self.text.extend(warnings.iter().filter(|_| !self.quiet).map(|warning| render(warning, file, None)));
    }

    /// A closed pipe is no error: whoever read it has seen enough.
    pub fn error(&mut self, error: &Error, file: &str, excerpt: Option<&Excerpt>) {
        if error.io_error_kind() != Some(io::ErrorKind::BrokenPipe) {
            self.text += &render(error.diagnostic(), file, excerpt);
            self.status =
                self.status.max(if error.code() == Code::Strict { Status::Refused } else { Status::Failed });
        }
    }

    /// Reports how writing went. `output` is `None` for standard output.
    pub fn written(&mut self, outcome: ifcxml::Result<Vec<Diagnostic>>, input: &str, output: Option<&Path>) {
        match outcome {
            Ok(warnings) => self.warn(&warnings, input),
            // Any error but one of the output itself points into the input.
            Err(error) if error.code() != Code::Io => self.error(&error, input, None),
            Err(error) => self.error(&error, &output.map_or("<stdout>".into(), Path::to_string_lossy), None),
        }
    }

    pub fn fail(&mut self, status: Status, code: Code, message: &str) {
        let style = colour(Severity::Error);
        self.text += &format!("{style}error[{code}]{style:#}: {}\n", inert(message));
        self.status = self.status.max(status);
    }

    pub fn note(&mut self, line: &str) {
        self.text.extend((!self.quiet).then(|| format!("{}\n", inert(line))));
    }

    /// Says which format an output gets whose extension names none, and which subcommand has that format.
    pub fn note_unknown_extension(&mut self, output: Option<&Path>, fallback: &str, flag: &str) {
        let Some(extension) = output.and_then(Path::extension).map(OsStr::to_string_lossy) else { return };
        let elsewhere = match extension.to_ascii_lowercase().as_str() {
            "csv" | "xlsx" => ". `ifcxml elements` writes a table of the elements",
            "svg" | "obj" => ". `ifcxml topology` draws the model",
            _ => "",
        };
        self.note(&format!(
            "note: .{extension} names no format of this subcommand, so the output is {fallback}; {flag} chooses{elsewhere}"
        ));
    }

    pub fn print(self) -> Status {
        // There is nowhere left to report a failure of standard error.
        let _ = anstream::stderr().write_all(self.text.as_bytes());
        self.status
    }
}

pub fn render(diagnostic: &Diagnostic, file: &str, excerpt: Option<&Excerpt>) -> String {
    let Diagnostic { severity, code, message, position, count, .. } = diagnostic;
    let style = colour(*severity);
    let more = if *count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
    let place = position.map(|position| format!(":{position}")).unwrap_or_default();
    let subject = diagnostic.subject().map(|subject| format!(", {subject}")).unwrap_or_default();
    let rule = diagnostic.rule.as_ref().map(|rule| format!(", rule {rule}")).unwrap_or_default();
    let mut text = format!("{style}{severity}[{code}]{style:#}: {}{more}\n", inert(message));
    text += &format!("  {MARGIN}-->{MARGIN:#} {}\n", inert(&format!("{file}{place}{subject}{rule}")));
    if let Some(Excerpt { before, after, .. }) =
        excerpt.filter(|excerpt| !excerpt.after.is_empty() || !excerpt.before.is_empty())
    {
        let [before, after] =
            [before.trim_start(), after].map(|side| inert(&side.replace('\t', " ")).into_owned());
        let padding = " ".repeat(before.chars().count());
        text += &format!(
            "   {MARGIN}|{MARGIN:#} {before}{after}\n   {MARGIN}|{MARGIN:#} {padding}{style}^{style:#}\n"
        );
    }
    text
}

/// Lets `write` fill standard output. Text gets colour where that is welcome.
pub fn to_stdout(is_text: bool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Status {
    let mut report = Report::new(false);
    report.written(with_stdout(is_text, |out| Ok(write(out).map(|()| Vec::new())?)), "", None);
    report.print()
}

pub fn with_stdout<T>(
    is_text: bool,
    write: impl FnOnce(&mut dyn Write) -> ifcxml::Result<T>,
) -> ifcxml::Result<T> {
    let out: Box<dyn Write> = if is_text { Box::new(anstream::stdout()) } else { Box::new(io::stdout()) };
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let result = write(&mut out)?;
    out.flush()?;
    Ok(result)
}

/// CSV has no escapes of its own, so a terminal gets it with the control characters spelt out.
pub fn show_csv(write: impl FnOnce(&mut Vec<u8>) -> ifcxml::Result<()>) -> ifcxml::Result<()> {
    let mut csv = Vec::new();
    write(&mut csv)?;

    let mut out = io::stdout().lock();
    for line in String::from_utf8_lossy(&csv).trim_start_matches('\u{feff}').lines() {
        writeln!(out, "{}", inert(line))?;
    }
    Ok(())
}

/// Writes one line of JSON. DEL and the C1 controls are escaped too, since a terminal would obey them.
pub fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    struct Inert;
    impl serde_json::ser::Formatter for Inert {
        fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
            if text.bytes().all(|byte| byte < 0x7F) {
                return out.write_all(text.as_bytes());
            }
            text.split_inclusive(char::is_control).try_for_each(|run| {
                match run.chars().next_back().filter(|c| c.is_control()) {
                    Some(control) => {
                        write!(out, "{}\\u{:04x}", run.trim_end_matches(control), u32::from(control))
                    }
                    None => out.write_all(run.as_bytes()),
                }
            })
        }
    }
    // A buffer of a known type spares each small write its dynamic call.
    let mut out = BufWriter::new(out);
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut out, Inert))?;
    out.write_all(b"\n")?;
    out.flush()
}

/// A count with its noun.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
