//! Sorting characters into classes that no pattern tells apart.

use std::collections::BTreeMap;

use foretoken_core::format::{ClassId, Id, LexerTable, Packed};
use foretoken_model::limits;

/// Inclusive ranges of code points, in order.
pub(super) type Ranges = Vec<(u32, u32)>;

const ASCII: u32 = 128;
/// With more ranges than this, the characters below `PAGED` are looked up and not searched for.
const MAX_SEARCHED: usize = 32;
const PAGE: usize = LexerTable::PAGE;
const PAGED: u32 = 0x1_0000;
const CODE_POINTS: u32 = char::MAX as u32 + 1;
const SURROGATES: std::ops::Range<u32> = 0xD800..0xE000;

/// The class of every character.
#[derive(Clone, Debug, Default)]
pub struct Alphabet {
    /// How many classes there are.
    pub count: usize,
    /// The class of each ASCII character.
    pub ascii: Vec<ClassId>,
    /// The rest, in the form of [`LexerTable::wide`].
    pub wide: Vec<u32>,
}

impl Alphabet {
    /// The alphabet, and the classes in each set. `None` if there are too many.
    pub(super) fn new(sets: &[Ranges]) -> Option<(Self, Vec<Vec<ClassId>>)> {
        let mut cuts = vec![SURROGATES.start, SURROGATES.end, CODE_POINTS];
        for cut in 0..ASCII + 1 {
            cuts.push(cut);
        }
        for set in sets {
            for &(low, high) in set {
                cuts.push(low);
                cuts.push(high + 1);
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        // Each set, as indices of the intervals between cuts.
        let covered: Vec<_> = sets.iter().map(|set| intervals(&cuts, set)).collect();

        // Each set splits every class that it covers a part of.
        let mut classes = vec![0; cuts.len() - 1];
        let mut count = 1;
        for intervals in &covered {
            let mut inside = BTreeMap::new();
            for &interval in intervals {
                classes[interval] = *inside.entry(classes[interval]).or_insert_with(|| {
                    count += 1;
                    count - 1
                });
            }
        }
        let count = renumber(&mut classes, count);
        if count > limits::CHARACTER_CLASSES {
            return None;
        }

        let mut alphabet = Self {
            count,
            ascii: classes[..ASCII as usize].iter().map(|&class| ClassId::new(class)).collect(),
            wide: Vec::new(),
        };
        let mut last = None;
        for interval in ASCII as usize..classes.len() {
            let cut = cuts[interval];
            let class = classes[interval];
            if !SURROGATES.contains(&cut) && last.replace(class) != Some(class) {
                alphabet
                    .wide
                    .push(cut << LexerTable::CLASS_BITS | u32::from(ClassId::new(class).0));
            }
        }
        let members = |intervals: &Vec<usize>| {
            distinct(
                count,
                &intervals
                    .iter()
                    .map(|&interval| ClassId::new(classes[interval]))
                    .collect::<Vec<_>>(),
            )
        };
        Some((alphabet, covered.iter().map(members).collect::<Vec<_>>()))
    }

    /// The class of a character.
    pub fn class_of(&self, character: char) -> ClassId {
        let ascii = self.ascii.get(character as usize).copied();
        ascii.unwrap_or_else(|| LexerTable::search_class(&self.wide, character.into()))
    }

    /// [`LexerTable::pages`] and [`LexerTable::paged`].
    pub(crate) fn pages(&self) -> (Vec<u16>, Vec<ClassId>) {
        let mut pages = Vec::new();
        let mut paged = Vec::new();
        let mut known = BTreeMap::new();
        if self.wide.len() <= MAX_SEARCHED {
            return (pages, paged);
        }
        let mut number_of = |page: &[ClassId]| -> u16 {
            let number = *known.entry(Packed::new(page).0.into_owned()).or_insert_with(|| {
                paged.extend_from_slice(page);
                paged.len() / PAGE - 1
            });
            number.try_into().expect("there are 1,024 pages")
        };
        for page in self.ascii.chunks(PAGE) {
            pages.push(number_of(page));
        }
        // Most pages have only one class. To spell each of them out would be a quarter of a small grammar's time.
        let mut plain_pages = vec![None; self.count];
        let mut page = Vec::new();
        for (index, &range) in self.wide.iter().enumerate() {
            let (start, class) = LexerTable::split_range(range);
            let end =
                self.wide.get(index + 1).map_or(PAGED, |&next| LexerTable::split_range(next).0);
            let mut left = end.min(PAGED).saturating_sub(start) as usize;
            while left > 0 {
                let length = left.min(PAGE - page.len());
                left -= length;
                if length == PAGE {
                    pages
                        .push(*plain_pages[class].get_or_insert_with(|| number_of(&[class; PAGE])));
                    continue;
                }
                page.resize(page.len() + length, class);
                if page.len() == PAGE {
                    pages.push(number_of(&page));
                    page.clear();
                }
            }
        }
        (pages, paged)
    }

    /// The classes that hold a character beyond ASCII.
    pub fn wide_classes(&self) -> Vec<ClassId> {
        distinct(
            self.count,
            &self.wide.iter().map(|&range| LexerTable::split_range(range).1).collect::<Vec<_>>(),
        )
    }

    /// A character for each class that has one, the most readable first.
    pub(crate) fn examples(&self) -> Vec<(char, ClassId)> {
        let mut has_example = vec![false; self.count];
        let all = self.characters().map(|character| (character, self.class_of(character)));
        all.filter(|&(_, class)| !std::mem::replace(&mut has_example[class], true)).collect()
    }

    /// All of ASCII and the first character of each other range, the most readable first. Some come twice.
    pub(crate) fn characters(&self) -> impl Iterator<Item = char> {
        const READABLE: [(u8, u8); 9] = [
            (b'a', b'z'),
            (b'1', b'9'),
            (b'0', b'0'),
            (b'A', b'Z'),
            (b'!', b'~'),
            (b' ', b' '),
            (b'\n', b'\n'),
            (b'\t', b'\t'),
            (0, 0x7f),
        ];
        let ascii = READABLE.into_iter().flat_map(|(first, last)| first..=last).map(char::from);
        ascii.chain(
            self.wide.iter().filter_map(|&range| char::from_u32(LexerTable::split_range(range).0)),
        )
    }
}

/// Some of `count` classes, in order, each once.
fn distinct(count: usize, classes: &[ClassId]) -> Vec<ClassId> {
    let mut is_member = vec![false; count];
    for &class in classes {
        is_member[class] = true;
    }
    ClassId::up_to(count).filter(|&class| is_member[class]).collect()
}

fn intervals(cuts: &[u32], set: &Ranges) -> Vec<usize> {
    let mut intervals = Vec::new();
    let mut index = set.first().map_or(0, |range| cuts.partition_point(|&cut| cut < range.0));
    for &(low, high) in set {
        while cuts[index] <= high {
            if cuts[index] >= low {
                intervals.push(index);
            }
            index += 1;
        }
    }
    intervals
}

/// Closes the gaps that emptied classes leave, and returns how many are left.
fn renumber(classes: &mut [usize], bound: usize) -> usize {
    let mut numbers = vec![usize::MAX; bound];
    let mut count = 0;
    for class in classes {
        if numbers[*class] == usize::MAX {
            numbers[*class] = count;
            count += 1;
        }
        *class = numbers[*class];
    }
    count
}
