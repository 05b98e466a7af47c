//! A depth buffer, which knows the nearest triangle at each pixel.

use crate::geometry::Vector;

/// A triangle must be this many pixels nearer to win, so that faces in one plane do not speckle.
const BIAS: f32 = 0.02;
/// A line so many pixels behind a face is still on it.
const SLACK: f64 = 0.08;
/// Where no triangle is.
pub(super) const BLANK: u8 = 0;

/// The plane of a triangle: its nearness is `slope` times x, y and 1.
struct Cover {
    slope: Vector,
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
        let sky = Cover { slope: Vector::new(0.0, 0.0, f64::MIN), paint: BLANK };
        Self {
            width,
            height,
            nearness: vec![f32::MIN; width * height],
            owners: vec![0; width * height],
            covers: vec![sky],
        }
    }

    /// Draws a triangle given in pixels. Its paint follows from its normal.
    pub fn fill(&mut self, mut corners: [Vector; 3], paint: impl FnOnce(Vector) -> u8) {
        let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
        if normal.z.abs() < 1e-9 {
            return;
        }
        let slope = Vector::new(-normal.x, -normal.y, normal.dot(corners[0])) / normal.z;

        corners.sort_unstable_by(|a, b| a.y.total_cmp(&b.y));
        let [top, middle, bottom] = corners;
        let x_at =
            |from: Vector, to: Vector, y: f64| from.x + (y - from.y) / (to.y - from.y) * (to.x - from.x);
        let pixels = |low: f64, high: f64, count: usize| {
            (low.ceil() as usize).min(count)..(high.ceil() as usize).min(count)
        };

        let (owner, mut is_seen) = (self.covers.len() as u32, false);
        for row in pixels(top.y, bottom.y, self.height) {
            let y = row as f64;
            let long = x_at(top, bottom, y);
            let short = if y < middle.y { x_at(top, middle, y) } else { x_at(middle, bottom, y) };
            let columns = pixels(long.min(short), long.max(short), self.width);

            let (first, step) = (slope.dot(Vector::new(columns.start as f64, y, 1.0)) as f32, slope.x as f32);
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
    pub fn pixel(&self, Vector { x, y, .. }: Vector) -> Option<usize> {
        let (column, row) = (x as usize, y as usize);
        (column < self.width - 1 && row < self.height - 1).then(|| row * self.width + column)
    }

    /// Whether one of the four triangles around a point lies no nearer than it. Their planes are asked at the very
    /// point, so that an edge shows on its own faces however steep they are.
    #[inline]
    pub fn shows(&self, point: Vector) -> bool {
        let is_behind = |pixel: usize| {
            self.covers[self.owners[pixel] as usize].slope.dot(Vector { z: 1.0, ..point }) <= point.z + SLACK
        };
        let around = |first| [first, first + 1, first + self.width, first + self.width + 1];
        self.pixel(point).is_some_and(|first| around(first).into_iter().any(is_behind))
    }

    /// The paint of each pixel, row by row.
    pub fn paints(&self) -> Vec<u8> {
        self.owners.iter().map(|&owner| self.covers[owner as usize].paint).collect()
    }
}
