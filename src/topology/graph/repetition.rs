//! Shells may share faces, faces may share loops, and edges may share curves. A walk through all the shells then
//! multiplies what the model states, so every job counts that work before it starts.

use crate::{
    Error, Model, Result,
    diagnostic::Budget,
    topology::{Edge, Topology},
};

/// How often an ordinary curve is followed: for its edge, and for the face on each side.
const ORDINARY_VISITS: usize = 3;

/// The points that measuring or drawing a curved edge takes, apart from finding its ends.
const POINTS_PER_VISIT: usize = 16;

impl Topology {
    /// Fails if the topology was not read whole, or a walk through it would repeat more than the budget allows.
    pub(crate) fn check_expansion(&self, model: &Model, budget: &Budget) -> Result<()> {
        if let Some(refusal) = &self.refusal {
            let error = Error::new(refusal.code, &refusal.message);
            return Err(match model.instance(refusal.instance) {
                Some(instance) => error.about(instance, None),
                None => error,
            });
        }
        budget.spend(self.repeated_work(), "following the shared faces, loops and curves")
    }

    /// What a walk through every shell, face, loop and edge takes beyond once for each. Counting it is linear.
    fn repeated_work(&self) -> usize {
        let mut work = 0usize;
        let mut repeat = |times: usize, cost: usize| work = work.saturating_add(times.saturating_mul(cost));

        let mut face_visits = vec![0u32; self.faces.len()];
        for face in self.shells().flat_map(|shell| shell.faces()) {
            face_visits[face.id.index()] += 1;
        }

        let mut loop_visits = vec![0usize; self.loops.len()];
        for face in self.faces() {
            let visits = face_visits[face.id.index()].max(1) as usize;
            repeat(visits - 1, face.bounds().len());
            for bound in face.bounds() {
                loop_visits[bound.get_loop().id.index()] += visits;
            }
        }

        let mut curve_visits = vec![0usize; self.curves.len()];
        let mut visit_curve = |edge: Edge<'_>, visits: usize| {
            if let Some(curve) =
                edge.geometry().filter(|_| !edge.is_line()).and_then(|geometry| geometry.curve)
            {
                curve_visits[curve] = curve_visits[curve].saturating_add(visits);
            }
        };
        for ring in self.loops() {
            let visits = loop_visits[ring.id.index()].max(1);
            repeat(visits - 1, ring.uses().len());
            if !self.curves.is_empty() {
                ring.edges().for_each(|used| visit_curve(used.edge(), visits));
            }
        }
        self.edges().for_each(|edge| visit_curve(edge, 1));

        for (curve, visits) in self.curves.iter().zip(curve_visits) {
            repeat(visits.saturating_sub(ORDINARY_VISITS), curve.measuring_cost() + POINTS_PER_VISIT);
        }
        work
    }
}
