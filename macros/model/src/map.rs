//! A small ordered map.
//!
//! Every user compiles the analysis, and each kind of `BTreeMap` would add thousands of
//! lines to that: together a quarter of its code. The limits
//! keep these maps to some ten thousand entries, which a sorted list serves well.

use std::borrow::Borrow;
use std::cmp::Ordering;

/// Entries are never removed.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Keys<K>,
    /// In the order of `keys.list`.
    values: Vec<V>,
}

/// They stand apart from the values, so that maps with the same type of key share this code.
#[derive(Clone, Debug)]
struct Keys<K> {
    /// In the order in which they came.
    list: Vec<K>,
    /// The indices of the list, sorted by key. Inserting moves only these.
    order: Vec<usize>,
}

impl<K: Ord> Keys<K> {
    /// The index of a key, or the place in `order` where it would go.
    fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        // A plain loop, because macros run unoptimised.
        let (list, order) = (self.list.as_slice(), self.order.as_slice());
        let (mut low, mut high) = (0, order.len());
        while low < high {
            let middle = (low + high) / 2;
            match list[order[middle]].borrow().cmp(key) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(order[middle]),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    /// The index of a key, which is added if it is new.
    fn index_of(&mut self, key: K) -> usize {
        match self.find(&key) {
            Ok(index) => index,
            Err(place) => {
                self.order.insert(place, self.list.len());
                self.list.push(key);
                self.order.len() - 1
            }
        }
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { keys: Keys { list: Vec::new(), order: Vec::new() }, values: Vec::new() }
    }
}

impl<K: Ord, V> Map<K, V> {
    /// The value of a key.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.keys.find(key) {
            Ok(index) => Some(&self.values[index]),
            Err(_) => None,
        }
    }

    /// The value of a key, which `make` gives if the key is new.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let index = self.keys.index_of(key);
        if index == self.values.len() {
            self.values.push(make(&self.keys.list.as_slice()[index]));
        }
        &mut self.values.as_mut_slice()[index]
    }

    /// The value of a key, which is `value` if the key is new.
    pub fn get_or_insert(&mut self, key: K, value: V) -> &mut V {
        let index = self.keys.index_of(key);
        if index == self.values.len() {
            self.values.push(value);
        }
        &mut self.values.as_mut_slice()[index]
    }

    /// Adds a key that is new, and returns whether it was.
    pub fn insert_new(&mut self, key: K, value: V) -> bool {
        let count = self.len();
        self.get_or_insert(key, value);
        self.len() > count
    }

    /// How many entries there are.
    #[expect(clippy::len_without_is_empty, reason = "nothing asks that")]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The entries, in the order of their keys.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.keys.order.iter().map(|&index| (&self.keys.list[index], &self.values[index]))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn behaves_like_a_btree_map() {
        let (mut map, mut judge) = (super::Map::default(), std::collections::BTreeMap::new());
        for step in 0..500 {
            let key = step * step % 101;
            assert_eq!(map.get(&key), judge.get(&key));
            assert_eq!(map.get_or_insert(key, step), judge.entry(key).or_insert(step));
        }
        assert!(map.iter().eq(&judge));
    }
}
