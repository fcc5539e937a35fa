//! Making and sorting lists, in ways that are quick to compile.
//!
//! Every user compiles the macro's crates. There, rustc generates some fifteen functions of
//! `std` for each `collect` or `extend` into a `Vec`, and some forty for each sort. That code
//! pays off only when it is optimised, which a macro is not. These need one or two.

use std::cmp::Ordering;

/// `collect::<Vec<_>>()`, as a plain loop.
pub trait CollectVec: Iterator + Sized {
    /// The items, in order.
    #[expect(clippy::while_let_on_iterator, reason = "`for` would compile an `into_iter` too")]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        while let Some(item) = self.next() {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

/// What a `Vec` has under other names.
pub trait VecExt<T> {
    /// As `extend`.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);

    /// As `retain`.
    fn keep(&mut self, is_kept: impl FnMut(&T) -> bool);

    /// As `sort_by_key`. Items with the same key keep their order.
    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K);

    /// Sorts the items, and keeps one of each.
    fn order_distinct(&mut self)
    where
        T: Ord;
}

impl<T> VecExt<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }

    fn keep(&mut self, mut is_kept: impl FnMut(&T) -> bool) {
        let mut kept = 0;
        for index in 0..self.len() {
            if is_kept(&self[index]) {
                self.swap(kept, index);
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    fn order_by<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let swaps = sorting_swaps(self.len(), &|a, b| key(&self[a]).cmp(&key(&self[b])));
        swap_all(self, &swaps);
    }

    fn order_distinct(&mut self)
    where
        T: Ord,
    {
        let swaps = sorting_swaps(self.len(), &|a, b| self[a].cmp(&self[b]));
        swap_all(self, &swaps);
        self.dedup();
    }
}

/// The first index below `count` that has the least key.
pub fn least<K: Ord>(count: usize, key: &mut dyn FnMut(usize) -> K) -> Option<usize> {
    let mut best: Option<(usize, K)> = None;
    for index in 0..count {
        let own = key(index);
        if !matches!(&best, Some((_, least)) if *least <= own) {
            best = Some((index, own));
        }
    }
    Some(best?.0)
}

/// For each place in turn, the place to swap it with, so that a list ends up sorted.
/// It sees only indices, so one copy of the sort serves lists of every type.
fn sorting_swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = (0..count).collect_vec();
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // The swap at an earlier place has moved the item that was there.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

fn swap_all<T>(items: &mut [T], swaps: &[usize]) {
    for (place, &other) in swaps.iter().enumerate() {
        items.swap(place, other);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_are_sorted_as_by_std() {
        for count in 0..200_usize {
            let items = (0..count).map(|index| (index * index * count % 23, index)).collect_vec();
            let (mut own, mut judge) = (items.clone(), items);
            own.order_by(|item| item.0);
            judge.sort_by_key(|item| item.0);
            assert_eq!(own, judge);

            let mut keys = own.iter().map(|item| item.1 * 7 % 31).collect_vec();
            let distinct = std::collections::BTreeSet::from_iter(keys.clone());
            keys.order_distinct();
            assert!(keys.into_iter().eq(distinct));
        }
    }

    #[test]
    fn items_are_kept_and_picked_as_by_std() {
        for count in 0..50_usize {
            let items = (0..count).map(|index| (index + count) * 5 % 7).collect_vec();
            assert_eq!(
                least(count, &mut |index| items[index]),
                (0..count).min_by_key(|&index| items[index])
            );
            let (mut own, mut judge) = (items.clone(), items);
            own.keep(|item| item % 3 == 0);
            judge.retain(|item| item % 3 == 0);
            assert_eq!(own, judge);
        }
    }
}
