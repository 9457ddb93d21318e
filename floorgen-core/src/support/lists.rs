//! Everyday work on lists, in forms that are quick to compile.
//!
//! Each use of `collect`, `extend`, `sort` or an array's `map` with new types makes rustc generate
//! dozens of functions. Users build this crate unoptimised, where none of them is dropped.

use std::cmp::Ordering;

/// `collect` and `extend`, as plain loops.
pub trait Gather: Iterator + Sized {
    /// All the items.
    fn into_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }

    /// Puts all the items at the end of `list`.
    fn add_to(self, list: &mut Vec<Self::Item>) {
        for item in self {
            list.push(item);
        }
    }

    /// All the values, unless one is missing. No item after that is computed.
    fn all_some<T>(self) -> Option<Vec<T>>
    where
        Self: Iterator<Item = Option<T>>,
    {
        let mut values = Vec::new();
        for item in self {
            values.push(item?);
        }
        Some(values)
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

/// An array of two.
pub trait Pair<T> {
    /// Its `map`.
    fn map_both<U>(self, function: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> Pair<T> for [T; 2] {
    fn map_both<U>(self, mut function: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [function(first), function(second)]
    }
}

/// Sorts the items. Equal ones keep their order.
pub fn sort<T: Ord>(items: &mut [T]) {
    let swaps = sorting_swaps(items.len(), &|a, b| items[a].cmp(&items[b]));
    swap_each(items, &swaps);
}

/// Sorts the items by their keys, each of which is computed once. Equal ones keep their order.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl FnMut(&T) -> K) {
    let keys = items.iter().map(key).into_vec();
    swap_each(items, &sorting_swaps(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
}

fn swap_each<T>(items: &mut [T], swaps: &[usize]) {
    for (place, other) in swaps.iter().enumerate() {
        items.swap(place, *other);
    }
}

/// For each place in turn, the place to swap it with. Here the standard sort is compiled once.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut origins = (0..count).into_vec();
    origins.sort_unstable_by(|a, b| compare(*a, *b).then(a.cmp(b)));
    for place in 0..count {
        // An item that started before this place has been swapped away since.
        while origins[place] < place {
            origins[place] = origins[origins[place]];
        }
    }
    origins
}

#[cfg(test)]
mod tests {
    use super::{Gather, Pair, sort, sort_by_key};

    #[test]
    fn every_short_list_sorts_as_in_the_standard_library() {
        for length in 0..=6 {
            for number in 0..4u32.pow(length) {
                let list = (0..length).map(|place| (number >> (2 * place) & 3, !place)).into_vec();
                let [mut ours, mut theirs] = [list.clone(), list];
                sort_by_key(&mut ours, |item| item.0);
                theirs.sort_by_key(|item| item.0);
                assert_eq!(ours, theirs);
                sort(&mut ours);
                theirs.sort_unstable();
                assert_eq!(ours, theirs);
            }
        }
    }

    #[test]
    fn the_items_keep_their_order() {
        assert_eq!((1..4).into_vec(), [1, 2, 3]);
        assert_eq!((254..256).map(u8::try_from).try_into_vec(), Ok(vec![254, 255]));
        assert_eq!((1..3).map(|n| 2u8.checked_sub(n)).all_some(), Some(vec![1, 0]));
        assert_eq!((1..4).map(|n| 2u8.checked_sub(n)).all_some(), None);
        assert_eq!([1, 2].map_both(|n| -n), [-1, -2]);
        let mut list = vec![0];
        (1..3).add_to(&mut list);
        assert_eq!(list, [0, 1, 2]);
    }

    #[test]
    fn nothing_is_computed_after_an_error() {
        let mut numbers = 254..300;
        assert!(numbers.by_ref().map(u8::try_from).try_into_vec().is_err());
        assert_eq!(numbers.next(), Some(257));
    }
}
