//! Why a solid, a cut or a placement is left out.

use crate::{Code, Handle, Instance};

pub(super) type Outcome<T> = Result<T, Fault>;

/// Why something is left out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fault {
    pub code: Code,
    pub instance: Handle,
    pub message: String,
}

impl Fault {
    pub fn new(code: Code, instance: Instance<'_>, message: impl Into<String>) -> Self {
        Self { code, instance: instance.handle(), message: message.into() }
    }

    pub fn broken(instance: Instance<'_>, message: impl Into<String>) -> Self {
        Self::new(Code::BrokenSolid, instance, message)
    }

    /// The instance is sound for all we know, but of an entity that is not built.
    pub fn unsupported(instance: Instance<'_>) -> Self {
        Self::new(Code::LeftOut, instance, format!("an {} is not built; left out", instance.type_name()))
    }
}

/// The instance in a required attribute.
pub(super) fn part<'a>(owner: Instance<'a>, attribute: &str) -> Outcome<Instance<'a>> {
    owner.follow(attribute).ok_or_else(|| Fault::broken(owner, format!("its {attribute} is missing")))
}
