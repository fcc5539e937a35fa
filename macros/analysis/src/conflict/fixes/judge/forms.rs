//! What a parser has yet to read, and what is known of the tokens ahead.
//!
//! A *form* is a list of symbols. In `list = "[" value* "]"`, the form after the `[` is
//! `value* "]"`. Equal forms have one index, so that states are cheap to copy and compare.

use std::collections::BTreeMap;
use std::rc::Rc;

use foretoken_core::format::{Id, Power, TerminalId};
use foretoken_ir::TerminalSet;

use crate::bnf::{NonterminalId, Step, Symbol};
use crate::checked::Checked;
use crate::predict::Outcome;

foretoken_core::index_types! {
    /// An index into [`Forms`].
    pub(super) struct Form(u32);
    /// Some rows of tokens that the text may start with, as a node in a trie of [`Lookaheads`].
    pub(super) struct Lookahead(u32);
}

impl Form {
    pub(super) const EMPTY: Self = Self(0);
    /// Matches all the rest of the text. It ends the form of a predicate.
    pub(super) const ANYTHING: Self = Self(1);
}

/// For an operand whose level is not known. Two such operands may differ.
pub(super) const UNKNOWN_POWER: Power = Power(u16::MAX);

/// One symbol of a form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub(super) symbol: Symbol,
    /// Tells `expr@2` from `expr`. It is zero in a grammar without levels.
    pub(super) min_power: Power,
}

impl Part {
    pub(super) fn plain(symbol: Symbol) -> Self {
        Self { symbol, min_power: Power(0) }
    }

    pub(super) fn nonterminal(self) -> Option<NonterminalId> {
        match self.symbol {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }
}

struct Node {
    split: Option<(Part, Form)>,
    /// The forms that are one more part and then this one, sorted by that part.
    longer: Vec<(Part, Form)>,
    length: usize,
    fewest_tokens: u64,
    is_open_ended: bool,
}

pub(super) struct Forms<'a> {
    checked: &'a Checked,
    nodes: Vec<Node>,
}

impl<'a> Forms<'a> {
    pub(super) fn new(checked: &'a Checked) -> Self {
        let end = |is_open_ended| Node {
            split: None,
            longer: Vec::new(),
            length: 0,
            fewest_tokens: 0,
            is_open_ended,
        };
        Self { checked, nodes: vec![end(false), end(true)] }
    }

    /// The first part, and the rest.
    pub(super) fn split(&self, form: Form) -> Option<(Part, Form)> {
        self.nodes[form].split
    }

    pub(super) fn length(&self, form: Form) -> usize {
        self.nodes[form].length
    }

    pub(super) fn fewest_tokens(&self, form: Form) -> u64 {
        self.nodes[form].fewest_tokens
    }

    pub(super) fn is_nullable(&self, form: Form) -> bool {
        self.fewest_tokens(form) == 0
    }

    /// Whether it ends in [`Form::ANYTHING`].
    pub(super) fn is_open_ended(&self, form: Form) -> bool {
        self.nodes[form].is_open_ended
    }

    pub(super) fn parts(&self, form: Form) -> impl Iterator<Item = Part> {
        std::iter::successors(self.split(form), |&(_, rest)| self.split(rest)).map(|(part, _)| part)
    }

    pub(super) fn first(&self, form: Form) -> TerminalSet {
        let sets = &self.checked.sets;
        let mut first = sets.empty();
        for part in self.parts(form) {
            sets.add_first(part.symbol, &mut first);
            if !sets.is_nullable(part.symbol) {
                break;
            }
        }
        first
    }

    /// The parts of some steps of a production.
    pub(super) fn parts_of(&self, steps: &[Step]) -> Vec<Part> {
        let part = |step: &Step| {
            let min_power = match *step {
                Step::Operand(_, _, power) if self.checked.bnf.has_levels => power,
                _ => Power(0),
            };
            Some(Part { symbol: step.visible_symbol()?, min_power })
        };
        steps.iter().filter_map(part).collect()
    }

    /// The form of a production, and then `rest`.
    pub(super) fn production(&mut self, id: NonterminalId, production: usize, rest: Form) -> Form {
        let parts = self.parts_of(&self.checked.bnf.production(id, production).steps);
        self.prepend(&parts, rest)
    }

    pub(super) fn prepend(&mut self, parts: &[Part], rest: Form) -> Form {
        parts.iter().rfold(rest, |rest, &part| self.longer(part, rest))
    }

    /// `form` and then `rest`.
    pub(super) fn append(&mut self, form: Form, rest: Form) -> Form {
        if rest == Form::EMPTY || self.is_open_ended(form) {
            return form;
        }
        let parts: Vec<Part> = self.parts(form).collect();
        self.prepend(&parts, rest)
    }

    fn longer(&mut self, part: Part, rest: Form) -> Form {
        let form = Form::new(self.nodes.len());
        let node = &mut self.nodes[rest];
        match node.longer.binary_search_by_key(&part, |&(known, _)| known) {
            Ok(index) => node.longer[index].1,
            Err(index) => {
                node.longer.insert(index, (part, form));
                let tokens = self.checked.sets.length_of(&[part.symbol]);
                let longer = Node {
                    split: Some((part, rest)),
                    longer: Vec::new(),
                    length: node.length + 1,
                    fewest_tokens: node.fewest_tokens.saturating_add(tokens),
                    is_open_ended: node.is_open_ended,
                };
                self.nodes.push(longer);
                form
            }
        }
    }
}

impl Lookahead {
    /// Any tokens may come.
    pub(super) const ANY: Self = Self(0);
}

/// A branch for each token that may come next, in the order of the tokens.
type Branches = Rc<[(TerminalId, Lookahead)]>;

pub(super) struct Lookaheads {
    nodes: Vec<Branches>,
    known: BTreeMap<Branches, Lookahead>,
}

impl Lookaheads {
    pub(super) fn new() -> Self {
        Self { nodes: vec![Rc::new([])], known: BTreeMap::new() }
    }

    /// What is left to know after a token, unless that token may not come.
    pub(super) fn after(&self, lookahead: Lookahead, token: TerminalId) -> Option<Lookahead> {
        if lookahead == Lookahead::ANY {
            return Some(lookahead);
        }
        let branches = &self.nodes[lookahead];
        let index = branches.binary_search_by_key(&token, |&(terminal, _)| terminal).ok()?;
        Some(branches[index].1)
    }

    pub(super) fn branches(&self, lookahead: Lookahead) -> &[(TerminalId, Lookahead)] {
        &self.nodes[lookahead]
    }

    /// Returns `None` if there is no branch, so that no text fits.
    pub(super) fn with_branches(
        &mut self,
        mut branches: Vec<(TerminalId, Lookahead)>,
    ) -> Option<Lookahead> {
        branches.first()?;
        branches.sort_unstable();
        Some(*self.known.entry(branches.into()).or_insert_with_key(|branches| {
            self.nodes.push(branches.clone());
            Lookahead::new(self.nodes.len() - 1)
        }))
    }

    /// The tokens with which an outcome comes to take a production. Outcomes share their
    /// branches, so `converted` remembers those that are done, by address.
    pub(super) fn taking(
        &mut self,
        outcome: &Outcome,
        production: usize,
        converted: &mut BTreeMap<usize, Option<Lookahead>>,
    ) -> Option<Lookahead> {
        let branches = match outcome {
            Outcome::Take(taken) => return (*taken == production).then_some(Lookahead::ANY),
            Outcome::Peek(branches) => branches,
        };
        let address = branches.as_ptr().addr();
        if let Some(&known) = converted.get(&address) {
            return known;
        }
        let branches = branches
            .iter()
            .filter_map(|(token, next)| Some((*token, self.taking(next, production, converted)?)))
            .collect();
        let lookahead = self.with_branches(branches);
        converted.insert(address, lookahead);
        lookahead
    }
}
