//! The ids of a topology's parts.

use crate::topology::Node;
#[cfg(doc)]
use crate::topology::Topology;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(in crate::topology) u32);

        impl $name {
            /// Its place among those of its kind, from zero, for tables of your own. Removing others leaves gaps.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A vertex of one [`Topology`].
    VertexId,
    /// An edge of one [`Topology`].
    EdgeId,
    /// A loop or path of one [`Topology`].
    LoopId,
    /// A face of one [`Topology`].
    FaceId,
    /// A shell of one [`Topology`].
    ShellId,
}

macro_rules! part_id {
    ($($variant:ident($id:ident),)*) => {
        /// The id of any part that can be [attached](Topology::attach) to a product.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum PartId {
            $(
                #[doc = concat!("A [`", stringify!($id), "`].")]
                $variant($id),
            )*
        }

        impl PartId {
            pub(in crate::topology) fn node(self) -> Node {
                match self {
                    $(Self::$variant(id) => Node::$variant(id),)*
                }
            }
        }

        $(impl From<$id> for PartId {
            fn from(id: $id) -> Self {
                Self::$variant(id)
            }
        })*
    };
}

part_id! {
    Vertex(VertexId),
    Edge(EdgeId),
    Loop(LoopId),
    Face(FaceId),
    Shell(ShellId),
}

/// An edge and a direction along it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OrientedEdgeId(pub(in crate::topology) u32);

impl EdgeId {
    /// This edge, from its start to its end.
    #[inline]
    pub fn forward(self) -> OrientedEdgeId {
        OrientedEdgeId(self.0 << 1)
    }

    /// This edge, from its end to its start.
    #[inline]
    pub fn backward(self) -> OrientedEdgeId {
        self.forward().reversed()
    }
}

impl OrientedEdgeId {
    /// The edge.
    #[inline]
    pub fn edge(self) -> EdgeId {
        EdgeId(self.0 >> 1)
    }

    /// Whether it runs as the edge does.
    #[inline]
    pub fn is_forward(self) -> bool {
        self.0 & 1 == 0
    }

    /// The other direction.
    #[inline]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    #[inline]
    pub(in crate::topology) fn reversed_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }
}
