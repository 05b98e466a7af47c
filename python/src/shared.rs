//! How threads share a model: its lock, long jobs on it, and edits with their warnings.

use crate::{
    errors::{Result, diagnostics},
    interrupt,
    model::Model,
};
use ifcxml::{Code, Diagnostic};
use pyo3::{prelude::*, sync::RwLockExt};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

pub type Shared = Arc<RwLock<ifcxml::Model>>;

/// A job on fewer instances ends before anyone has pressed Ctrl-C.
const MANY_INSTANCES: usize = 10_000;

fn read(shared: &Shared) -> RwLockReadGuard<'_, ifcxml::Model> {
    shared.read().unwrap_or_else(PoisonError::into_inner)
}

fn write(shared: &Shared) -> RwLockWriteGuard<'_, ifcxml::Model> {
    shared.write().unwrap_or_else(PoisonError::into_inner)
}

/// Every thread takes two locks in the same order, so none waits for another in a circle.
fn is_locked_first(one: &Shared, other: &Shared) -> bool {
    Arc::as_ptr(one) < Arc::as_ptr(other)
}

/// Waiting for the lock releases the GIL, which the thread that holds the lock may need.
impl Model {
    pub fn read(&self, py: Python<'_>) -> RwLockReadGuard<'_, ifcxml::Model> {
        self.inner.read_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a long job with the GIL released, and to its end. That suits one which writes a file.
    pub fn detached<T: Send>(&self, py: Python<'_>, job: impl FnOnce(&ifcxml::Model) -> T + Send) -> T {
        py.detach(|| job(&read(&self.inner)))
    }

    /// Runs a long job with the GIL released, unless Ctrl-C comes first.
    pub fn interruptible<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&ifcxml::Model) -> ifcxml::Result<T> + Send + 'static,
    ) -> Result<T> {
        self.interruptible_with(self, py, move |model, _| job(model))
    }

    /// Like [`Self::interruptible`], for a job on two models, which may be one.
    pub fn interruptible_with<T: Send + 'static>(
        &self,
        other: &Self,
        py: Python<'_>,
        job: impl FnOnce(&ifcxml::Model, &ifcxml::Model) -> ifcxml::Result<T> + Send + 'static,
    ) -> Result<T> {
        let is_long = [self, other].iter().any(|model| model.read(py).len() >= MANY_INSTANCES);
        let (own, other) = (Arc::clone(&self.inner), Arc::clone(&other.inner));

        let with_both_locked = move || {
            if Arc::ptr_eq(&own, &other) {
                let model = read(&own);
                job(&model, &model)
            } else if is_locked_first(&own, &other) {
                let own = read(&own);
                job(&own, &read(&other))
            } else {
                let other = read(&other);
                job(&read(&own), &other)
            }
        };
        Ok(interrupt::run(py, is_long, with_both_locked)??)
    }

    /// Makes a quick edit, and reports its warnings.
    pub fn edit<T>(&self, py: Python<'_>, job: impl FnOnce(&mut ifcxml::Model) -> Result<T>) -> Result<T> {
        let mut model = self.inner.write_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        let outcome = job(&mut model);
        let warnings = model.take_edit_warnings();
        drop(model);

        self.report(py, &warnings)?;
        outcome
    }

    /// Like [`Self::edit`], for a long one, with the GIL released.
    pub fn edit_detached<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut ifcxml::Model) -> ifcxml::Result<T> + Send,
    ) -> Result<T> {
        let (outcome, warnings) = py.detach(|| {
            let mut model = write(&self.inner);
            (job(&mut model), model.take_edit_warnings())
        });
        self.report(py, &warnings)?;
        Ok(outcome?)
    }

    /// Like [`Self::edit_detached`], for an edit that reads another model, or this one as it was.
    pub fn edit_from<T: Send>(
        &self,
        source: &Self,
        py: Python<'_>,
        job: impl FnOnce(&mut ifcxml::Model, &ifcxml::Model) -> ifcxml::Result<T> + Send,
    ) -> Result<T> {
        if Arc::ptr_eq(&self.inner, &source.inner) {
            return self.edit_detached(py, |model| {
                let source = model.clone();
                job(model, &source)
            });
        }

        let (outcome, warnings) = py.detach(|| {
            let (mut target, source) = if is_locked_first(&self.inner, &source.inner) {
                let target = write(&self.inner);
                (target, read(&source.inner))
            } else {
                let source = read(&source.inner);
                (write(&self.inner), source)
            };
            (job(&mut target, &source), target.take_edit_warnings())
        });
        self.report(py, &warnings)?;
        Ok(outcome?)
    }

    /// This may run any Python code, so the model must not be locked.
    fn report(&self, py: Python<'_>, warnings: &[Diagnostic]) -> PyResult<()> {
        if warnings.is_empty() {
            return Ok(());
        }

        // A filter may make the first warning an exception, so all are noted before any is given.
        let objects = diagnostics(py, warnings)?;
        self.edit_warnings.bind(py).call_method1("extend", (&objects,))?;

        let (class, module) = (py.import("ifcxml._errors")?.getattr("EditWarning")?, py.import("warnings")?);
        for (warning, object) in warnings.iter().zip(objects) {
            // What migration has given another form is no loss.
            if warning.code != Code::Migrated {
                module.call_method1("warn", (class.call1((object,))?,))?;
            }
        }
        Ok(())
    }
}
