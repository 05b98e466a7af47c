//! Curves whose coordinates are polynomials of the parameter.

use super::{Vector, span::integral};

pub(crate) struct Polynomial {
    /// By rising power.
    pub coefficients: Vec<Vector>,
}

impl Polynomial {
    /// The point and its derivative, by Horner's rule.
    pub fn at(&self, t: f64) -> [Vector; 2] {
        let (mut point, mut derivative) = (Vector::ZERO, Vector::ZERO);
        for &coefficient in self.coefficients.iter().rev() {
            derivative = derivative * t + point;
            point = point * t + coefficient;
        }
        [point, derivative]
    }

    /// The parameter that lies `length` along the curve from `from`, or back from it if that is negative.
    pub fn parameter_after(&self, from: f64, length: f64) -> Option<f64> {
        if length == 0.0 {
            return Some(from);
        }
        let reaches = |step: f64| self.length(from, from + step).abs() >= length.abs();

        let mut doublings = (0..64).map(|power| length * 2.0_f64.powi(power));
        let (mut short, mut long) = (0.0_f64, doublings.find(|&step| reaches(step))?);
        for _ in 0..64 {
            let middle = short.midpoint(long);
            if reaches(middle) {
                long = middle;
            } else {
                short = middle;
            }
        }
        Some(from + long)
    }

    fn length(&self, from: f64, to: f64) -> f64 {
        const PANELS: u32 = 8;
        let bound = |panel: u32| from + (to - from) * f64::from(panel) / f64::from(PANELS);
        (0..PANELS).map(|panel| integral(bound(panel), bound(panel + 1), |t| self.at(t)[1].length())).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_along_a_parabola_gives_its_parameter() {
        let parabola = Polynomial { coefficients: vec![Vector::ZERO, Vector::X, Vector::Y] };
        let length = 5.0_f64.sqrt() / 2.0 + 2.0_f64.asinh() / 4.0;

        assert!((parabola.parameter_after(0.0, length).unwrap() - 1.0).abs() < 1e-9);
        assert!((parabola.parameter_after(1.0, -2.0 * length).unwrap() + 1.0).abs() < 1e-7);
    }

    #[test]
    fn a_constant_covers_no_length() {
        assert_eq!(Polynomial { coefficients: vec![Vector::X] }.parameter_after(0.0, 1.0), None);
    }
}
