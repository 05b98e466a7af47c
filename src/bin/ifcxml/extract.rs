//! `ifcxml extract`.

use super::{Status, args::Common, report::Report};
use clap::Args;
use ifcxml::Code;

pub const EXAMPLES: &str = "";

#[derive(Args)]
pub struct Extract {}

pub fn run(_: &Extract, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    report.fail(Status::Failed, Code::InvalidArgument, "`extract` is not built yet");
    report.print()
}
