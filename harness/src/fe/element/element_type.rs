//! The element types.

/// The most nodes that an element has.
pub const MAX_NODES: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ElementType {
    T3d2,
    C3d4,
    C3d10,
    C3d8,
    C3d8i,
    C3d8r,
    C3d20,
    C3d20r,
}

impl ElementType {
    pub const ALL: [Self; 8] = [
        Self::T3d2,
        Self::C3d4,
        Self::C3d10,
        Self::C3d8,
        Self::C3d8i,
        Self::C3d8r,
        Self::C3d20,
        Self::C3d20r,
    ];

    /// The name in a deck.
    pub fn name(self) -> &'static str {
        match self {
            Self::T3d2 => "T3D2",
            Self::C3d4 => "C3D4",
            Self::C3d10 => "C3D10",
            Self::C3d8 => "C3D8",
            Self::C3d8i => "C3D8I",
            Self::C3d8r => "C3D8R",
            Self::C3d20 => "C3D20",
            Self::C3d20r => "C3D20R",
        }
    }

    pub fn node_count(self) -> usize {
        match self {
            Self::T3d2 => 2,
            Self::C3d4 => 4,
            Self::C3d10 => 10,
            Self::C3d8 | Self::C3d8i | Self::C3d8r => 8,
            Self::C3d20 | Self::C3d20r => 20,
        }
    }

    /// Shape functions that belong to no node: the bubbles 1 − r², 1 − s² and 1 − t² of a C3D8I.
    pub fn mode_count(self) -> usize {
        if self == Self::C3d8i { 3 } else { 0 }
    }

    pub fn is_truss(self) -> bool {
        self == Self::T3d2
    }
}
