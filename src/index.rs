//! Index types that say which table they belong to.

/// Defines a newtype over an unsigned integer, with `index()` and a checked `from_index()`.
macro_rules! index_type {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident($raw:ty);) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub $raw);

        impl $crate::index::Index for $name {
            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }

            #[inline]
            fn from_index(index: usize) -> Option<Self> {
                <$raw>::try_from(index).ok().map(Self)
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, f)
            }
        }
    };
}

pub(crate) use index_type;

/// A typed index into one table. Define one with [`index_type`].
pub(crate) trait Index: Copy {
    /// Returns the index as a plain number, for use with a slice.
    fn index(self) -> usize;

    /// Returns the typed index, or `None` if `index` does not fit its integer type.
    fn from_index(index: usize) -> Option<Self>;
}
