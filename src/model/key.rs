//! Ways to name an instance without borrowing its model.

/// An instance's place in its [`Model`](crate::Model). It stays valid until that instance is removed, also
/// in later clones. Like an index, it is not checked against the model: in any other it names some other instance.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub(crate) u32);

impl Handle {
    #[inline]
    pub(crate) const fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What names an instance: a [`Handle`] or a typed [`Ref`](crate::typed::Ref). It cannot be implemented
/// elsewhere.
pub trait Key: Copy + Sealed {}

impl<T: Copy + Sealed> Key for T {}

pub trait Sealed {
    fn place(self) -> Place;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    Handle(Handle),
    /// The `N` of the id `i<N>`.
    Number(u64),
}

impl Sealed for Handle {
    #[inline]
    fn place(self) -> Place {
        Place::Handle(self)
    }
}
