//! `ifcxml elements`.

use crate::{Status, args::Common, report::Report};
use clap::Args;
use ifcxml::Code;

pub const EXAMPLES: &str = "";

#[derive(Args)]
pub struct Elements {}

pub fn run(_: &Elements, common: &Common) -> Status {
    let mut report = Report::new(common.quiet);
    report.fail(Status::Failed, Code::InvalidArgument, "`elements` is not built yet");
    report.print()
}
