//! Why a curve, a solid or a placement cannot be used.

use crate::{Code, Handle, Instance, diagnostic::Budget};

pub(crate) type Outcome<T> = Result<T, Fault>;

/// Why something is left out, and the instance to blame.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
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

    /// The instance may well be sound, but is of an entity that is not built.
    pub fn unsupported(instance: Instance<'_>) -> Self {
        Self::new(Code::LeftOut, instance, format!("an {} is not built; left out", instance.type_name()))
    }
}

/// The instance in a required attribute.
pub(crate) fn required<'a>(owner: Instance<'a>, attribute: &str) -> Outcome<Instance<'a>> {
    owner.follow(attribute).ok_or_else(|| Fault::broken(owner, format!("its {attribute} is missing")))
}

/// Like [`Budget::spend`], with a refusal that blames an instance.
pub(crate) fn spend(budget: &Budget, amount: usize, work: &str, instance: Instance<'_>) -> Outcome<()> {
    budget
        .spend(amount, work)
        .map_err(|refusal| Fault::new(Code::Limit, instance, &refusal.diagnostic().message))
}
