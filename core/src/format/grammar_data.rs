//! The productions, sets and LL(1) table, as a textbook has them.

use super::index::*;
use super::packed::Packed;
use super::{Bytes, List, Text};

/// What the rules and productions hold is stored end to end, since rustc is slow
/// to check thousands of lists that could own their items.
#[derive(Clone, Debug, Default)]
pub struct GrammarData {
    pub names: Text,
    /// The bytes of each [`TerminalBits`](super::TerminalBits).
    pub sets: Bytes,
    /// A terminal has its own number, and the rules are numbered after those that the parser sees.
    pub symbols: Packed<u16>,
    pub rules: List<RuleData>,
    pub productions: List<ProductionData>,
    /// The rule of each entry point.
    pub entries: List<GrammarRuleId>,
    /// By cell of the fused table, and one more: where its list in `decisions` starts.
    pub decision_starts: List<u32>,
    /// The productions that each cell picks, for the rules that have a choice.
    pub decisions: Packed<ProductionId>,
}

#[derive(Clone, Debug)]
pub struct RuleData {
    pub name: Extent,
    pub nullable: bool,
    pub first: Extent,
    pub follow: Extent,
    pub first_production: ProductionId,
    pub production_count: u16,
}

#[derive(Clone, Debug)]
pub struct ProductionData {
    pub head: GrammarRuleId,
    pub body: Extent,
    pub predict: Extent,
}

/// The start and the end of a part of `names`, `sets` or `symbols`.
#[derive(Clone, Copy, Debug)]
pub struct Extent(pub u32, pub u32);

impl Extent {
    pub fn range(self) -> core::ops::Range<usize> {
        self.0 as usize..self.1 as usize
    }
}
