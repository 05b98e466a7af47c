//! A depth buffer, which knows the nearest triangle at each pixel.

use crate::topology::{
    Point,
    geometry::{cross, dot, sub},
};

/// A triangle must be this many pixels nearer to win, so that faces in one plane do not speckle.
const BIAS: f32 = 0.02;
/// A line so many pixels behind a face is still on it.
const SLACK: f64 = 0.08;
/// Where no triangle is.
pub(super) const BLANK: u8 = 0;

/// The plane of a triangle: its nearness is `slope` times x, y and 1.
struct Cover {
    slope: Point,
    paint: u8,
}

pub(super) struct Raster {
    pub width: usize,
    pub height: usize,
    nearness: Vec<f32>,
    /// Into `covers`.
    owners: Vec<u32>,
    covers: Vec<Cover>,
}

impl Raster {
    pub fn new(width: usize, height: usize) -> Self {
        let sky = Cover { slope: [0.0, 0.0, f64::MIN], paint: BLANK };
        Self {
            width,
            height,
            nearness: vec![f32::MIN; width * height],
            owners: vec![0; width * height],
            covers: vec![sky],
        }
    }

    /// Draws a triangle given in pixels. Its paint follows from its normal.
    pub fn fill(&mut self, mut corners: [Point; 3], paint: impl FnOnce(Point) -> u8) {
        let normal = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
        if normal[2].abs() < 1e-9 {
            return;
        }
        let slope = [-normal[0] / normal[2], -normal[1] / normal[2], dot(normal, corners[0]) / normal[2]];

        corners.sort_unstable_by(|a, b| a[1].total_cmp(&b[1]));
        let [top, middle, bottom] = corners;
        let x_at =
            |from: Point, to: Point, y: f64| from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]);
        let pixels = |low: f64, high: f64, count: usize| {
            (low.ceil() as usize).min(count)..(high.ceil() as usize).min(count)
        };

        let (owner, mut is_seen) = (self.covers.len() as u32, false);
        for row in pixels(top[1], bottom[1], self.height) {
            let y = row as f64;
            let long = x_at(top, bottom, y);
            let short = if y < middle[1] { x_at(top, middle, y) } else { x_at(middle, bottom, y) };
            let columns = pixels(long.min(short), long.max(short), self.width);

            let (first, step) = (dot(slope, [columns.start as f64, y, 1.0]) as f32, slope[0] as f32);
            let span = row * self.width + columns.start..row * self.width + columns.end;
            let cells = self.nearness[span.clone()].iter_mut().zip(&mut self.owners[span]);
            for (offset, (known, known_owner)) in (0i32..).zip(cells) {
                let nearness = first + step * offset as f32;
                if nearness > *known + BIAS {
                    (*known, *known_owner, is_seen) = (nearness, owner, true);
                }
            }
        }
        if is_seen {
            self.covers.push(Cover { slope, paint: paint(normal) });
        }
    }

    /// The pixel to the upper left of a point, unless the four around the point are not all there.
    #[inline]
    pub fn pixel(&self, [x, y, _]: Point) -> Option<usize> {
        let (column, row) = (x as usize, y as usize);
        (column < self.width - 1 && row < self.height - 1).then(|| row * self.width + column)
    }

    /// Whether one of the four triangles around a point lies no nearer than it. Their planes are asked at the very
    /// point, so that an edge shows on its own faces however steep they are.
    #[inline]
    pub fn shows(&self, point: Point) -> bool {
        let is_behind = |pixel: usize| {
            dot(self.covers[self.owners[pixel] as usize].slope, [point[0], point[1], 1.0]) <= point[2] + SLACK
        };
        let around = |first| [first, first + 1, first + self.width, first + self.width + 1];
        self.pixel(point).is_some_and(|first| around(first).into_iter().any(is_behind))
    }

    /// The paint of each pixel, row by row.
    pub fn paints(&self) -> Vec<u8> {
        self.owners.iter().map(|&owner| self.covers[owner as usize].paint).collect()
    }
}
