//! Stable sorting that is compiled once.
//!
//! The standard sort is some 3,000 lines of LLVM IR for each type and each comparison, and every user of
//! the macros builds them all. Here it only ever sorts indices.

use std::cmp::Ordering;

fn sorted_indices(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<_> = (0..length).collect();
    indices.sort_by(|a, b| compare(*a, *b));
    indices
}

/// Puts the item that was at `sources[place]` at each place.
fn rearrange<T>(items: &mut [T], sources: &[usize]) {
    for (place, mut source) in sources.iter().copied().enumerate() {
        // An item from an earlier place has been swapped away, to where that place's own came from.
        while source < place {
            source = sources[source];
        }
        items.swap(place, source);
    }
}

pub fn sort<T: Ord>(items: &mut [T]) {
    rearrange(items, &sorted_indices(items.len(), &|a, b| items[a].cmp(&items[b])));
}

/// Each key is computed once.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    let keys: Vec<_> = items.iter().map(key).collect();
    rearrange(items, &sorted_indices(keys.len(), &|a, b| keys[a].cmp(&keys[b])));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_equals_the_standard_sort_on_every_short_list() {
        for number in 0..4u32.pow(6) {
            let mut items: Vec<_> =
                (0..6).map(|place| (number / 4u32.pow(place) % 4, place)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|(key, _)| *key);
            sort_by_key(&mut items, |(key, _)| *key);
            assert_eq!(items, expected);
        }
    }
}
