//! Random sentences that pass through a decision.
//!
//! A sentence is grown from the inside out: first one production of the decision, and then
//! the rules around it, up to an entry. A few choices are free, and the rest are the shortest.
//!
//! A preference or a predicate goes wrong where one production looks like another for a long
//! way. So most sentences are *led*: they follow the tokens of an earlier sentence, which took
//! another production, for as long as the grammar lets them.

use foretoken_core::format::{Power, TerminalId};
use foretoken_model::RuleId;

use crate::bnf::{NonterminalId, Role, Site, Symbol};
use crate::checked::Checked;
use crate::conflict::examples::Examples;
use crate::predict::Conflict;
use crate::sets::Sets;

/// A sentence that takes more symbols is given up.
const MAX_SYMBOLS: usize = 400;
const MAX_FREE_CHOICES: usize = 7;
/// In a rule without a conflict, so many sentences are enough for one production and one token.
const SAMPLES_FOR_START: usize = 4;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Sentence {
    pub(super) root: NonterminalId,
    pub(super) tokens: Vec<TerminalId>,
    /// Whether it is a sentence of the grammar as written by the way that it was made.
    pub(super) is_certain: bool,
}

/// Whether all that a grammar's productions derive is a sentence.
pub(super) fn is_unconditional(Checked { bnf, prediction, .. }: &Checked) -> bool {
    let has_nonassoc =
        || bnf.productions().iter().any(|own| own.2.power.is_some_and(Power::is_nonassoc));
    prediction.applied.is_empty()
        && !bnf.has_levels
        && bnf.predicates().is_empty()
        && !has_nonassoc()
}

/// Where sentences must pass: one of some productions, with one of some terminals next.
struct Passage<'a> {
    nonterminal: NonterminalId,
    productions: &'a [usize],
    terminals: &'a [TerminalId],
}

/// Up to `count` different sentences that meet a conflict, shortest first.
pub(super) fn through_conflict(
    examples: &Examples<'_>,
    Conflict { nonterminal, productions, terminals, .. }: &Conflict,
    count: usize,
    is_certain: bool,
) -> Vec<Sentence> {
    let passage = Passage { nonterminal: *nonterminal, productions, terminals };
    through(examples, &passage, count, is_certain)
}

/// About `count` sentences that take each way through some rules, with each token that can start it.
/// An edit also acts where its rule had no conflict: a predicate is asked at every token that it can start with.
pub(super) fn through_rules(checked: &Checked, rules: &[RuleId], count: usize) -> Vec<Sentence> {
    if rules.is_empty() {
        return Vec::new();
    }
    let Checked { bnf, sets, .. } = checked;
    let mut starts = Vec::new();
    for (id, production, body) in bnf.productions() {
        if rules.contains(&bnf.nonterminals[id].rule) {
            starts.push((id, production, sets.predict(id, &body.symbols).members()));
        }
    }
    let (examples, is_certain) = (Examples::new(bnf, sets), is_unconditional(checked));
    let mut sentences = Vec::new();
    for (nonterminal, production, terminals) in &starts {
        let passage = Passage { nonterminal: *nonterminal, productions: &[*production], terminals };
        let share = count.div_ceil(starts.len()).min(SAMPLES_FOR_START * terminals.len());
        sentences.append(&mut through(&examples, &passage, share, is_certain));
    }
    sentences
}

/// Whether some symbols at the end of `head` can go on with a terminal.
fn fits(sets: &Sets, head: NonterminalId, symbols: &[Symbol], terminal: TerminalId) -> bool {
    for symbol in symbols {
        match *symbol {
            Symbol::Terminal(own) => return own == terminal,
            Symbol::Nonterminal(id) if sets.first[id].contains(terminal) => return true,
            Symbol::Nonterminal(id) if !sets.nullable[id] => return false,
            Symbol::Nonterminal(_) => {}
        }
    }
    sets.follow[head].contains(terminal)
}

fn through(
    examples: &Examples<'_>,
    passage: &Passage<'_>,
    count: usize,
    is_certain: bool,
) -> Vec<Sentence> {
    let mut sampler =
        Sampler { examples, is_certain, random: 1, lead: Vec::new(), freedom: 0, symbols: 0 };
    let mut sentences: Vec<Sentence> = Vec::new();
    // The production of each sentence, and its tokens from the decision on.
    let mut endings: Vec<(usize, Vec<TerminalId>)> = Vec::new();
    for round in 0..3 * count {
        let production = passage.productions[round % passage.productions.len()];
        let terminal =
            passage.terminals[round / passage.productions.len() % passage.terminals.len()];
        let ending =
            sampler.pick(&endings).filter(|own| own.0 != production && sampler.below(4) > 0);
        sampler.lead = ending.map_or(vec![terminal], |own| own.1.clone());
        sampler.lead.reverse();
        (sampler.freedom, sampler.symbols) =
            (sampler.below(1 + MAX_FREE_CHOICES.min(round / 2)), 0);
        let Some((sentence, position)) = sampler.sentence(passage.nonterminal, production) else {
            continue;
        };
        let next = sentence.tokens.get(position).unwrap_or(&TerminalId::END);
        if passage.terminals.contains(next) && !sentences.contains(&sentence) {
            let longer = sentences.iter().position(|own| own.tokens.len() > sentence.tokens.len());
            endings.push((production, sentence.tokens[position..].to_vec()));
            sentences.insert(longer.unwrap_or(sentences.len()), sentence);
        }
        if sentences.len() == count {
            break;
        }
    }
    sentences
}

struct Sampler<'a> {
    examples: &'a Examples<'a>,
    is_certain: bool,
    random: u64,
    /// The tokens to follow, last first.
    lead: Vec<TerminalId>,
    /// How many more choices may be free.
    freedom: usize,
    symbols: usize,
}

impl Sampler<'_> {
    /// A fixed sequence, so that every build gives the same messages.
    fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 33) as usize % bound.max(1)
    }

    fn pick<'i, T>(&mut self, items: &'i [T]) -> Option<&'i T> {
        items.get(self.below(items.len()))
    }

    fn is_free(&mut self) -> bool {
        let is_free = self.freedom > 0 && self.below(2) == 0;
        self.freedom -= usize::from(is_free);
        is_free
    }

    /// With how many of its tokens come before the decision.
    fn sentence(&mut self, mut id: NonterminalId, production: usize) -> Option<(Sentence, usize)> {
        let (bnf, mut after, mut sites) = (self.examples.bnf, Vec::new(), Vec::new());
        self.derive(&bnf.production(id, production).symbols, &mut after)?;
        while let Some(site) = self.parent(id) {
            self.symbols += 1;
            self.derive(bnf.around(site).1, &mut after)?;
            sites.push(site);
            id = site.head;
        }
        self.lead.clear();
        let mut tokens = Vec::new();
        self.freedom = if self.below(3) == 0 { self.below(MAX_FREE_CHOICES) } else { 0 };
        // What stands nearest gets the free choices.
        for &site in &sites {
            let mut before = Vec::new();
            self.derive(bnf.around(site).0, &mut before)?;
            before.append(&mut tokens);
            tokens = before;
        }
        let position = tokens.len();
        tokens.append(&mut after);
        (bnf.nonterminals[id].role == Role::Rule)
            .then_some((Sentence { root: id, tokens, is_certain: self.is_certain }, position))
    }

    fn parent(&mut self, id: NonterminalId) -> Option<Site> {
        let examples = self.examples;
        if let Some(&terminal) = self.lead.last()
            && terminal != TerminalId::END
        {
            let mut sites = examples.sites[id].clone();
            sites.retain(|&site| {
                fits(examples.sets, site.head, examples.bnf.around(site).1, terminal)
            });
            if let Some(&site) = self.pick(&sites) {
                return Some(site);
            }
            self.lead.clear();
        }
        if self.is_free() {
            self.pick(&examples.sites[id]).copied().or(examples.context(id))
        } else {
            examples.context(id)
        }
    }

    fn derive(&mut self, symbols: &[Symbol], tokens: &mut Vec<TerminalId>) -> Option<()> {
        let mut pending = vec![symbols];
        while let Some(symbols) = pending.pop() {
            if self.symbols + 1 >= MAX_SYMBOLS {
                return None;
            }
            self.symbols += 1;
            let [symbol, rest @ ..] = symbols else { continue };
            if !rest.is_empty() {
                pending.push(rest);
            }
            match *symbol {
                Symbol::Terminal(terminal) => {
                    if self.lead.pop() != Some(terminal) {
                        self.lead.clear();
                    }
                    tokens.push(terminal);
                }
                Symbol::Nonterminal(id) => {
                    let production = self.production(id)?;
                    pending.push(&self.examples.bnf.production(id, production).symbols);
                }
            }
        }
        Some(())
    }

    fn production(&mut self, id: NonterminalId) -> Option<usize> {
        let productions = &self.examples.bnf.nonterminals[id].productions;
        if let Some(&terminal) = self.lead.last() {
            let mut fitting = Vec::new();
            for (index, own) in productions.iter().enumerate() {
                if fits(self.examples.sets, id, &own.symbols, terminal) {
                    fitting.push(index);
                }
            }
            if let Some(&production) = self.pick(&fitting) {
                return Some(production);
            }
            self.lead.clear();
        }
        if productions.len() > 1 && self.is_free() {
            return Some(self.below(productions.len()));
        }
        Some(self.examples.sets.shortest[id]?.production)
    }
}
