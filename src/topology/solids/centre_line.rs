//! The outline of a strip of even thickness along lines and circular arcs. Corners are mitred.

use super::{Context, area, length};
use crate::{
    Code, Instance,
    geometry::{
        Curve, Segment,
        polygon::signed_area,
        segment::{self, crossing},
    },
    semantics::fault::{Fault, Outcome, required},
};

/// One outline, or an outer and an inner one if the centre line is closed.
pub(super) fn outlines(profile: Instance<'_>, context: &mut Context<'_>) -> Outcome<Vec<Vec<Segment>>> {
    let half = length(profile, "Thickness")? / 2.0;
    let centre = context.segments(required(profile, "Curve")?)?;
    let centre = area::cleaned(centre).map_err(|message| Fault::broken(profile, message))?;

    let is_circular = |curve: &Curve| matches!(curve, Curve::Conic { radii: [a, b], .. } if a == b);
    if centre.iter().filter_map(|segment| segment.curve.as_ref()).any(|curve| !is_circular(&curve.basis)) {
        return Err(Fault::new(
            Code::LeftOut,
            profile,
            "a centre line on an ellipse or B-spline is not built",
        ));
    }
    let size = area::size(&centre);
    if centre.windows(2).any(|pair| pair[0].ends[1].distance(pair[1].ends[0]) > area::MAX_GAP * size) {
        return Err(Fault::broken(profile, "the centre line has a gap"));
    }

    let [start, end] = segment::ends(&centre);
    let is_closed = start.distance(end) <= 1e-7 * size;
    let [Some(left), Some(right)] = [half, -half].map(|offset| parallel(&centre, offset, is_closed)) else {
        return Err(Fault::broken(profile, "the centre line turns too sharply for its Thickness"));
    };
    if is_closed {
        context.spend(centre.iter().map(Segment::chord_count).sum(), profile)?;
        let is_anticlockwise = signed_area(&area::flat(&centre)) > 0.0;
        return Ok(if is_anticlockwise { vec![right, left] } else { vec![left, right] });
    }

    let ([left_start, left_end], [right_start, right_end]) = (segment::ends(&left), segment::ends(&right));
    let far_end = Segment::line(right_end, left_end);
    let near_end = Segment::line(left_start, right_start);
    Ok(vec![[right, vec![far_end], segment::reversed(&left), vec![near_end]].concat()])
}

/// The curve that runs `offset` to the left, unless a part of it would run backward.
fn parallel(centre: &[Segment], offset: f64, is_closed: bool) -> Option<Vec<Segment>> {
    let mut shares = vec![[0.0, 1.0]; centre.len()];
    for index in 0..centre.len() - usize::from(!is_closed) {
        let next = (index + 1) % centre.len();
        let (before, after) = (&centre[index], &centre[next]);
        let is_smooth = before.beside(1.0, offset).distance(after.beside(0.0, offset)) <= 1e-3 * offset.abs();
        if !is_smooth {
            [shares[index][1], shares[next][0]] = crossing([(before, offset), (after, offset)], [1.0, 0.0])?;
        }
    }

    let beside = |(segment, [from, to]): (&Segment, [f64; 2])| {
        let ends = [from, to].map(|share| segment.beside(share, offset));
        let Some(curve) = &segment.curve else { return (from < to).then(|| Segment::line(ends[0], ends[1])) };
        let Curve::Conic { frame, .. } = &*curve.basis else { return None };

        let [point, tangent] = segment.at(from);
        let spoke = point - frame.origin;
        let sweep = ((curve.to - curve.from) * (to - from)).copysign(spoke.cross(tangent).z);
        let has_radius = spoke.dot(ends[0] - frame.origin) > 0.0;
        (from < to && has_radius).then(|| Segment::arc(ends, frame.origin, sweep))
    };
    centre.iter().zip(shares).map(beside).collect()
}
