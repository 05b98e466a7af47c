//! Cuts flattened lists of lists into rows, where only other attributes tell how.

use super::finish::Finisher;
use crate::{
    Code, Instance,
    model::Handle,
    schema::{Attribute, RowHint},
};

impl Finisher {
    pub fn shape_rows(&mut self, unshaped: &[(Handle, usize)]) {
        for &(handle, index) in unshaped {
            let flat = *self.slot(handle, index);
            let (instance, len) = (self.model.at(handle), self.model.store.parts(flat).len());
            let attribute = &instance.declared()[index];
            let lengths = instance.implied_rows(attribute, len).unwrap_or_else(|| {
                let message =
                    || format!("nothing tells where the rows of these {len} items end; read as one row");
                self.warn(Code::ListShape, handle, Some(attribute), message);
                vec![len]
            });
            *self.slot(handle, index) = self.model.store.add_rows(flat, &lengths);
        }
    }
}

impl Instance<'_> {
    /// The row lengths that this instance's other attributes imply for `len` items in `attribute`.
    pub(crate) fn implied_rows(self, attribute: &Attribute, len: usize) -> Option<Vec<usize>> {
        let rows = match attribute.row_hint()? {
            RowHint::OnePer(other) => self.get(other)?.as_list()?.len(),
            RowHint::Knots { multiplicities, degree } => {
                let mut multiplicities = self.get(multiplicities)?.as_list()?.iter();
                let knots = multiplicities.try_fold(0i64, |sum, count| sum.checked_add(count.as_i64()?))?;
                usize::try_from(knots.checked_sub(self.get(degree)?.as_i64()?)?.checked_sub(1)?).ok()?
            }
            RowHint::Like { via, attribute } => {
                let model_rows =
                    self.follow(via)?.get(attribute)?.as_list().filter(|rows| rows.len() <= len)?;
                let lengths: Vec<_> =
                    model_rows.iter().map(|row| Some(row.as_list()?.len())).collect::<Option<_>>()?;
                return (lengths.iter().sum::<usize>() == len).then_some(lengths);
            }
        };
        ((1..=len).contains(&rows) && len.is_multiple_of(rows)).then(|| vec![len / rows; rows])
    }
}
