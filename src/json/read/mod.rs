//! Reads JSON and JSON Lines as a stream. Runs of instances are built on several threads and joined in order.

mod envelope;
mod instances;
mod split;
mod syntax;

use super::{
    lower::{Lowering, release_of},
    node::{Member, Node, find},
};
use crate::{
    Error, Format, Model, Position, ReadOptions, Result,
    codec::parallel::{self, Spares},
};
use envelope::{Side, members};
use instances::each_instance;
use split::{Run, Shape, Splitter};
use std::io::Read;

const RUN_SIZE: usize = 128 * 1024;

pub(crate) fn read(input: &mut dyn Read, encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    read_in_runs(input, encoding, options, RUN_SIZE)
}

fn read_in_runs(input: &mut dyn Read, encoding: &str, options: &ReadOptions, size: usize) -> Result<Model> {
    let mut splitter = Splitter::new(input, size, options.limits.max_value_size);
    let (head_bytes, shape) = splitter.head()?;
    let head = Side::head(&head_bytes, shape, encoding)?;
    let position = syntax::position_of(&head_bytes, head_bytes.len());
    let reader = Reader { shape, encoding, options, position };

    let tape = head.parse()?;
    let head = members(&tape);
    let names_release = find(&head, "schema").is_some() && release_of(&head, options).is_ok();
    match shape {
        Shape::Lines => reader.lines(&head, splitter),
        Shape::Array if names_release => reader.document(&head, splitter),
        Shape::Array => reader.document_with_release_last(&head, splitter),
    }
}

struct Reader<'a> {
    shape: Shape,
    encoding: &'a str,
    options: &'a ReadOptions,
    /// Where the next run starts.
    position: Position,
}

impl Reader<'_> {
    fn lines(mut self, envelope: &[Member<'_>], mut splitter: Splitter<'_>) -> Result<Model> {
        let has_data = find(envelope, "data").is_some();
        let format = if has_data { Format::Json } else { Format::JsonLines };
        let mut lowering = Lowering::new(envelope, format, self.options)?;
        let count = self.build(splitter.runs(Shape::Lines), &mut lowering)?;

        let shortfall = match find(envelope, "instances") {
            Some(Node::Integer(stated)) if (count as i64) < stated => format!(
                "the file is cut short: it has {count} of {stated} instances; \
                 if you removed lines, remove `instances` from the first"
            ),
            None if count == 0 && !has_data => "there is no `data`, and no instance follows".into(),
            _ => return lowering.finish(),
        };
        Err(Error::syntax(shortfall).at(self.position))
    }

    fn document(mut self, head: &[Member<'_>], mut splitter: Splitter<'_>) -> Result<Model> {
        let mut lowering = Lowering::new(head, Format::Json, self.options)?;
        self.build(splitter.runs(Shape::Array), &mut lowering)?;

        let tail = Side::tail(&splitter.tail()?, self.position, self.encoding)?;
        let tape = tail.parse()?;
        let tail = members(&tape);
        release_of(&[head, &tail].concat(), self.options)?;
        lowering.envelope(&tail)?;
        lowering.finish()
    }

    /// With sorted keys `schema` follows `data`, so the instances must wait as text.
    fn document_with_release_last(
        mut self,
        head: &[Member<'_>],
        mut splitter: Splitter<'_>,
    ) -> Result<Model> {
        let runs = splitter.runs(Shape::Array).collect::<Result<Vec<_>>>()?;
        let end = runs.iter().fold(self.position, |origin, run| {
            syntax::position_of(&run.bytes, run.bytes.len()).counted_from(origin)
        });
        let tail = splitter.tail()?;
        let lowering = Side::tail(&tail, end, self.encoding).and_then(|tail| {
            Lowering::new(&[head, &members(&tail.parse()?)].concat(), Format::Json, self.options)
        });

        // A slip among the instances comes first, and may be why the tail makes no sense.
        let mut lowering = lowering.map_err(|error| self.first_slip(&runs).unwrap_or(error))?;
        self.build(runs.into_iter().map(Ok), &mut lowering)?;
        lowering.finish()
    }

    fn first_slip(&self, runs: &[Run]) -> Option<Error> {
        let walk = runs.iter().try_fold(self.position, |origin, run| {
            let progress = each_instance(run, self.shape, self.encoding, &self.options.limits, |_, _| Ok(()));
            Ok(progress.map_err(|error| error.counted_from(origin))?.end.counted_from(origin))
        });
        walk.err()
    }

    /// Returns the number of top-level instances.
    fn build(&mut self, runs: impl Iterator<Item = Result<Run>>, whole: &mut Lowering) -> Result<usize> {
        let Self { shape, encoding, options, .. } = *self;
        let release = whole.release();
        let spare_parts = Spares::default();
        let jobs = runs.map(|run| {
            let part = spare_parts.take().unwrap_or_else(|| Lowering::part(release, options));
            (run, part)
        });
        let work = |(run, mut part): (Result<Run>, Lowering)| {
            let lower = |node: Node<'_>, position| part.top_level(node, position);
            let progress = run.map(|run| each_instance(&run, shape, encoding, &options.limits, lower));
            (progress, part)
        };

        let mut count = 0;
        parallel::ordered(options.threads, jobs, work, |(progress, mut part)| {
            let progress = progress?.map_err(|error| error.counted_from(self.position))?;
            whole.append(&mut part, self.position);
            spare_parts.put(part);
            self.position = progress.end.counted_from(self.position);
            count += progress.instances;
            Ok(())
        })?;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Everything that a caller could see of reading `text`.
    fn outcome(text: &str, size: usize, threads: usize) -> String {
        match read_in_runs(&mut text.as_bytes(), "UTF-8", &ReadOptions::new().threads(threads), size) {
            Ok(model) => {
                let positions: Vec<_> = model.instances().map(|instance| instance.position()).collect();
                let json = crate::to_string(&model, Format::Json).unwrap();
                format!("{json}{:?}{positions:?}", model.warnings())
            }
            Err(error) => format!("{error:?}"),
        }
    }

    #[test]
    fn the_result_is_the_same_at_any_run_size_and_thread_count() {
        let mut model = crate::from_str(include_str!("../../../tests/fixtures/oddities.ifcxml")).unwrap();
        for padding in 0..70 {
            let name = format!("{}\\\"}},{{\"ü]\\", " ".repeat(padding));
            model.add("IfcMaterial", [("Name", name.into())]).unwrap();
        }
        let json = crate::to_string(&model, Format::Json).unwrap();
        let lines = crate::to_string(&model, Format::JsonLines).unwrap();
        let sorted: serde_json::Value = serde_json::from_str(&json).unwrap();
        let whole_texts = [json.replace('\n', ""), sorted.to_string(), format!("{sorted:#}"), json, lines];
        for text in &whole_texts {
            assert_eq!(crate::from_str(text).unwrap().len(), model.len());
            let slips = [
                text.replacen("\"IfcMaterial\"", "\"IfcMaterial", 1),
                text.replacen("\"IfcMaterial\"", "\"IfcMaterial\"}", 1),
                text.replacen("\"IfcMaterial\"", "[\"IfcMaterial\"", 1),
                text[..text.floor_char_boundary(text.len() / 2)].to_owned(),
            ];
            for text in slips.iter().chain([text]) {
                let whole = outcome(text, RUN_SIZE, 1);
                for (size, threads) in [(1, 1), (37, 3), (200, 1), (777, 3)] {
                    assert_eq!(outcome(text, size, threads), whole, "runs of {size}");
                }
            }
        }
    }
}
