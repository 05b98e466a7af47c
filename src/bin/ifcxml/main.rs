//! The `ifcxml` command. It uses only the library's public API.
//!
//! The Python package includes this file as a module, so no path in the command may start with `crate`.

mod apply;
mod args;
mod batch;
mod convert;
mod diff;
mod elements;
mod extract;
mod info;
mod input;
mod merge;
mod output;
mod overwrite;
pub mod policy;
mod progress;
mod report;
mod selection;
mod topology;
mod validate;
mod wildcards;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};
use std::{
    ffi::OsString,
    io::{self, Write},
    process::ExitCode,
};

/// The exit status. The worst one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// Validation found an error, two models differ, a cell cannot be applied, or strict mode met a warning.
    Refused = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os()))
}

/// Returns the exit status. The Python package's command calls this too.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, common } = Cli::parse_from(arguments);
    let status = match command {
        Command::Apply(args) => apply::run(&args, &common),
        Command::Convert(mut args) => {
            args.inputs = wildcards::expand(&args.inputs);
            convert::run(&args, &common)
        }
        Command::Diff(args) => diff::run(&args, &common),
        Command::Elements(mut args) => {
            args.inputs = wildcards::expand(&args.inputs);
            elements::run(&args, &common)
        }
        Command::Extract(args) => extract::run(&args, &common),
        Command::Info(args) => info::run(&args, &common),
        Command::Merge(mut args) => {
            args.sources = wildcards::expand(&args.sources);
            merge::run(&args, &common)
        }
        Command::Validate(args) => validate::run(&args, &common),
        Command::Topology(args) => topology::run(&args, &common),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ifcxml", &mut script);
            report::to_stdout(false, |out| out.write_all(&script))
        }
    };
    // Only a Rust `main` would do this by itself.
    let _ = io::stdout().flush();
    status as u8
}
