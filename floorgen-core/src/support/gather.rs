//! Vectors from iterators, in a way that is quick to compile.
//!
//! Each `collect` makes rustc generate dozens of functions for its iterator's type, and users build
//! this crate unoptimised, where none of them is dropped. These make one.

/// `collect`, as a plain loop.
pub trait Gather: Iterator + Sized {
    /// All the items.
    fn into_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }

    /// All the values.
    ///
    /// # Errors
    /// The first error. No item after it is computed.
    fn try_into_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut values = Vec::new();
        for item in self {
            values.push(item?);
        }
        Ok(values)
    }
}

impl<I: Iterator> Gather for I {}

#[cfg(test)]
mod tests {
    use super::Gather;

    #[test]
    fn the_items_keep_their_order() {
        assert_eq!((1..4).into_vec(), [1, 2, 3]);
        assert_eq!((254..256).map(u8::try_from).try_into_vec(), Ok(vec![254, 255]));
    }

    #[test]
    fn nothing_is_computed_after_an_error() {
        let mut numbers = 254..300;
        assert!(numbers.by_ref().map(u8::try_from).try_into_vec().is_err());
        assert_eq!(numbers.next(), Some(257));
    }
}
