//! `ifcxml convert --out-dir`: many inputs, in parallel.

use super::{
    Status,
    args::Common,
    convert::{Convert, convert},
    input::{Input, is_dash},
    progress::Progress,
    report::{Report, counted},
};
use ifcxml::{Code, Format};
use std::{
    collections::{BTreeMap, HashSet},
    fs,
    path::{Path, PathBuf},
    sync::{
        atomic::{AtomicUsize, Ordering},
        mpsc,
    },
    thread,
};

pub fn run(args: &Convert, folder: &Path, common: &Common) -> Status {
    let mut summary = Report::new(common.quiet);
    if let Err(error) = fs::create_dir_all(folder) {
        summary.fail(
            Status::Failed,
            Code::Io,
            &format!("cannot make the folder {}: {error}", folder.display()),
        );
        return summary.print();
    }
    let outputs =
        output_paths(&args.inputs, folder, args.writing.to.map_or(Format::Json, Format::from), &mut summary);
    let threads = if common.threads > 0 {
        common.threads
    } else {
        thread::available_parallelism().map_or(1, usize::from)
    };
    let workers = threads.min(outputs.len());
    let (next, (sender, finished)) = (AtomicUsize::new(0), mpsc::channel());
    let work = |sender: mpsc::Sender<_>| {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(output) = outputs.get(index)
        {
            let input = Input::new(&args.inputs[index], common.read_options().threads(threads / workers));
            let mut report = Report::new(common.quiet);
            convert(&input, Some(output), args, threads / workers, &Progress::new(true), &mut report);
            let _ = sender.send((index, report));
        }
    };
    let (mut failed, mut warned) = (0, 0);
    thread::scope(|scope| {
        for sender in vec![sender; workers] {
            scope.spawn(|| work(sender));
        }
        // Reports are printed in the order of the inputs, however the work interleaves.
        let (progress, mut waiting, mut printed) = (Progress::new(common.quiet), BTreeMap::new(), 0);
        for (index, report) in finished {
            waiting.insert(index, report);
            progress.files(printed + waiting.len(), outputs.len(), || {
                while let Some(report) = waiting.remove(&printed) {
                    failed += usize::from(report.status != Status::Done);
                    warned += usize::from(report.status == Status::Done && report.warnings > 0);
                    summary.status = summary.status.max(report.print());
                    printed += 1;
                }
            });
        }
        progress.clear();
    });
    let (converted, total) = (outputs.len() - failed, counted(outputs.len(), "file"));
    summary.note(&format!(
        "converted {converted} of {total} into {}; {warned} with warnings, {failed} failed",
        folder.display()
    ));
    summary.print()
}

/// Names each output after its input. A name that an input or an earlier output has, in any letter case,
/// gets a number.
fn output_paths(inputs: &[PathBuf], folder: &Path, format: Format, summary: &mut Report) -> Vec<PathBuf> {
    let key = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let real_folder = folder.canonicalize().ok();
    let in_folder = inputs
        .iter()
        .filter_map(|input| input.canonicalize().ok())
        .filter(|input| input.parent() == real_folder.as_deref());
    let mut taken: HashSet<_> = in_folder.map(|input| key(&input)).collect();
    let candidate = |input: &Path, number: usize| {
        let unpacked = if input.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz")) {
            input.with_extension("")
        } else {
            input.into()
        };
        let mut name =
            unpacked.file_stem().filter(|_| !is_dash(input)).unwrap_or("stdin".as_ref()).to_owned();
        name.push(if number > 1 {
            format!("-{number}.{}", format.extension())
        } else {
            format!(".{}", format.extension())
        });
        folder.join(name)
    };
    // Plain names are given out first, so that a number never displaces one.
    let plain: Vec<_> =
        inputs.iter().map(|input| Some(candidate(input, 1)).filter(|path| taken.insert(key(path)))).collect();
    let settle = |(input, plain): (&PathBuf, Option<PathBuf>)| {
        plain.unwrap_or_else(|| {
            let path = (2..)
                .map(|number| candidate(input, number))
                .find(|path| taken.insert(key(path)))
                .unwrap_or_default();
            summary.note(&format!(
                "note: {} goes to {}, since its own name is taken",
                input.display(),
                path.display()
            ));
            path
        })
    };
    inputs.iter().zip(plain).map(settle).collect()
}
