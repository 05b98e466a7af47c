//! The parts of lines that the viewer sees.

use super::{figure::Look, raster::Raster};
use crate::geometry::Vector;

/// A hidden line shows for about so many pixels where it passes an edge in front of it.
const SHORTEST_RUN: usize = 3;

pub(super) struct Stroke {
    pub look: Look,
    pub ends: [[f64; 2]; 2],
}

pub(super) struct Strokes<'a> {
    raster: &'a Raster,
    keeps_hidden: bool,
    /// By pixel: a bit for each look that is drawn there. A line that adds no ink is dropped, which bounds the file.
    inked: Vec<u8>,
    shown: Vec<bool>,
    pub all: Vec<Stroke>,
}

impl<'a> Strokes<'a> {
    pub fn new(raster: &'a Raster, keeps_hidden: bool) -> Self {
        Self {
            raster,
            keeps_hidden,
            inked: vec![0; raster.width * raster.height],
            shown: Vec::new(),
            all: Vec::new(),
        }
    }

    /// Adds a line given in pixels.
    pub fn add(&mut self, [start, end]: [Vector; 2], look: Look) {
        let steps = ((end.x - start.x).abs().max((end.y - start.y).abs()).ceil() as usize).max(1);
        let at = |step: f64| start.lerp(end, step / steps as f64);
        self.shown.clear();
        self.shown.extend((0..steps).map(|step| self.raster.shows(at(step as f64 + 0.5))));

        let specks =
            self.shown.chunk_by_mut(|a, b| a == b).filter(|run| run.len() < steps.min(SHORTEST_RUN + 1));
        specks.for_each(|run| run.fill(false));

        let mut next = 0;
        for run in self.shown.chunk_by(|a, b| a == b) {
            let range = next..next + run.len();
            next = range.end;
            let is_seen = run[0];
            if !is_seen && !self.keeps_hidden {
                continue;
            }

            let look = if is_seen { look } else { Look::Hidden };
            let (bit, mut adds_ink) = (1 << look as u8, false);
            for pixel in range.clone().filter_map(|step| self.raster.pixel(at(step as f64 + 0.5))) {
                adds_ink |= self.inked[pixel] & bit == 0;
                self.inked[pixel] |= bit;
            }
            if adds_ink {
                let ends = [range.start, range.end].map(|step| at(step as f64)).map(|end| [end.x, end.y]);
                self.all.push(Stroke { look, ends });
            }
        }
    }
}

/// Strokes as runs of points. Those that meet are one run, along which dashes go on.
pub(super) fn chained(strokes: &[Stroke]) -> Vec<Vec<[f64; 2]>> {
    let key = |point: [f64; 2]| point.map(|coordinate| (coordinate * 20.0).round() as i64);
    let mut meeting = foldhash::HashMap::<_, Vec<usize>>::default();
    for (index, stroke) in strokes.iter().enumerate() {
        stroke.ends.iter().for_each(|&end| meeting.entry(key(end)).or_default().push(index));
    }

    let mut is_taken = vec![false; strokes.len()];
    let mut runs = Vec::new();
    for (index, stroke) in strokes.iter().enumerate() {
        if std::mem::replace(&mut is_taken[index], true) {
            continue;
        }
        let mut onward = |point: [f64; 2]| {
            let others = meeting.get_mut(&key(point))?;
            let next = std::iter::from_fn(|| others.pop())
                .find(|&next| !std::mem::replace(&mut is_taken[next], true))?;
            let [start, end] = strokes[next].ends;
            Some(if key(start) == key(point) { end } else { start })
        };

        let mut run: Vec<_> = std::iter::successors(Some(stroke.ends[0]), |&point| onward(point)).collect();
        run.reverse();
        run.extend(std::iter::successors(Some(stroke.ends[1]), |&point| onward(point)));
        runs.push(run);
    }
    runs
}
