//! What opens and closes something, for "this `(` is still open".
//!
//! Mostly those are two literals of one alternative. Either may also be a *tag*, a rule of several
//! tokens, as in `block = open parts close`. The ops are then on the tokens of the tags themselves,
//! so they stay right however `#[rewrite]` moves those. An opening tag opens twice, at its first
//! token and at its last, which tells the parser its span.

use foretoken_core::format::{ClosingTag, Id, Op, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{graph, limits};

use super::needs::Needs;
use crate::bnf::{Bnf, NonterminalId, Reduction, Role, Symbol, UseId};

const BRACKETS: [(char, char); 3] = [('(', ')'), ('[', ']'), ('{', '}')];

#[derive(Default)]
pub(super) struct Pairs {
    /// Each op, in order, with the token after which it stands.
    pub(super) ops: Vec<(UseId, Op)>,
    pub(super) closing_tags: Vec<ClosingTag>,
}

/// A use of a terminal.
#[derive(Clone, Copy)]
struct Token {
    usage: UseId,
    terminal: TerminalId,
}

/// One end of an alternative: a token, or a rule whose alternatives all start alike and end alike.
struct Delimiter {
    symbol: Symbol,
    first: TerminalId,
    last: TerminalId,
    /// For each alternative: its first token that no other alternative shares, and its last.
    ends: Vec<[UseId; 2]>,
}

struct Finder<'a> {
    bnf: &'a Bnf,
    terminals: &'a Terminals,
    needs: &'a Needs,
    /// By nonterminal: its alternatives as they were written, and the nonterminals in those.
    reductions: Vec<Vec<&'a Reduction>>,
    uses: Vec<Vec<NonterminalId>>,
}

impl Pairs {
    pub(super) fn new(bnf: &Bnf, terminals: &Terminals, needs: &Needs) -> Self {
        let finder = Finder::new(bnf, terminals, needs);
        let mut pairs = Self::default();
        let mut at_last_tokens = Vec::new();
        for [opener, closer] in finder.tags() {
            let tag = TerminalId::new(terminals.first_trivia.index() + pairs.closing_tags.len());
            let text = finder.name(closer.symbol).into();
            pairs.closing_tags.push(ClosingTag { first: closer.first, text });
            for [first, last] in opener.ends {
                pairs.ops.push((first, Op::Open(TerminalId::END)));
                at_last_tokens.push((last, Op::Open(tag)));
            }
            for [_, last] in closer.ends {
                at_last_tokens.extend([(last, Op::Close); 2]);
            }
        }
        for reduction in &bnf.reductions {
            for [opener, closer] in finder.literal_pairs(reduction) {
                pairs.ops.push((opener.usage, Op::Open(closer.terminal)));
                pairs.ops.push((closer.usage, Op::Close));
            }
        }
        // The brackets of a tag lie within it.
        pairs.ops.append(&mut at_last_tokens);
        pairs
    }
}

/// Such as `while … end` or a pair of quotes, but not `let … ;`.
fn can_enclose(opener: &str, closer: &str) -> bool {
    opener == closer
        || (opener, closer) == ("<", ">")
        || (opener.ends_with(char::is_alphabetic) && closer.starts_with(char::is_alphabetic))
}

impl<'a> Finder<'a> {
    fn new(bnf: &'a Bnf, terminals: &'a Terminals, needs: &'a Needs) -> Self {
        let mut reductions = vec![Vec::new(); bnf.nonterminals.len()];
        let mut uses = vec![Vec::new(); bnf.nonterminals.len()];
        for reduction in &bnf.reductions {
            reductions[reduction.head].push(reduction);
            for &usage in &reduction.operands {
                if let Symbol::Nonterminal(id) = bnf.uses[usage].symbol {
                    uses[reduction.head].push(id);
                }
            }
        }
        Self { bnf, terminals, needs, reductions, uses }
    }

    fn terminal(&self, usage: UseId) -> Option<TerminalId> {
        match self.bnf.uses[usage].symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        }
    }

    /// A token that a rewrite has merged with another is also read for that one, so it can have no op.
    fn token(&self, usage: UseId) -> Option<Token> {
        let terminal = self.terminal(usage).filter(|_| !self.needs.is_merged[usage])?;
        Some(Token { usage, terminal })
    }

    fn text(&self, terminal: TerminalId) -> Option<&'a str> {
        self.terminals.all[terminal].literal.as_deref()
    }

    fn literal(&self, usage: UseId) -> Option<(Token, &'a str)> {
        let token = self.token(usage)?;
        Some((token, self.text(token.terminal)?))
    }

    fn literal_pairs(&self, reduction: &Reduction) -> Vec<[Token; 2]> {
        let mut open = Vec::<(Token, char)>::new();
        let mut pairs = Vec::new();
        for (token, text) in reduction.operands.iter().filter_map(|&usage| self.literal(usage)) {
            if let Some((opener, _)) = open.pop_if(|(_, closer)| text.starts_with(*closer)) {
                pairs.push([opener, token]);
            } else if let Some(&(_, closer)) = BRACKETS.iter().find(|pair| text.ends_with(pair.0)) {
                open.push((token, closer));
            }
        }
        if let [first, _, .., last] = reduction.operands[..]
            && let (Some(opener), Some(closer)) = (self.literal(first), self.literal(last))
            && can_enclose(opener.1, closer.1)
        {
            pairs.push([opener.0, closer.0]);
        }
        pairs
    }

    /// The pairs with a tag. A tag that also stands elsewhere would open what nothing closes, so it is left out.
    fn tags(&self) -> Vec<[Delimiter; 2]> {
        let is_used = graph::reachable(&self.uses, self.bnf.entries.clone());
        let mut use_counts = vec![0; self.uses.len()];
        for user in self.bnf.ids().filter(|&id| is_used[id]) {
            self.uses[user].iter().for_each(|&id| use_counts[id] += 1);
        }
        let components = graph::component_numbers(&self.uses);
        let used = self.bnf.reductions.iter().filter(|reduction| is_used[reduction.head]);
        let mut tags: Vec<_> =
            used.filter_map(|reduction| self.tag_pair(reduction, &components)).collect();
        loop {
            let count = |side: usize, symbol| {
                tags.iter().filter(|pair| pair[side].symbol == symbol).count()
            };
            let stands_elsewhere = |side: usize, symbol| match symbol {
                Symbol::Nonterminal(id) => count(side, symbol) < use_counts[id],
                Symbol::Terminal(_) => false,
            };
            let is_unsound = |pair: &[Delimiter; 2]| {
                (0..2).any(|side| stands_elsewhere(side, pair[side].symbol))
            };
            let Some(index) = tags.iter().position(is_unsound) else { break };
            tags.remove(index);
        }
        // Pairs may share a tag, and its tokens must get their ops only once.
        let mut seen = Vec::new();
        for delimiter in tags.iter_mut().flatten() {
            delimiter.ends.retain(|ends| !seen.contains(ends));
            seen.extend_from_slice(&delimiter.ends);
        }
        if tags.len() > limits::TERMINALS { Vec::new() } else { tags }
    }

    /// The ends of an alternative, if at least one is a tag and they look like a pair.
    fn tag_pair(&self, reduction: &Reduction, components: &[usize]) -> Option<[Delimiter; 2]> {
        let [first, ref middle @ .., last] = reduction.operands[..] else { return None };
        let is_token = |&usage: &UseId| self.terminal(usage).is_some();
        if middle.iter().all(is_token) || [first, last].iter().all(is_token) {
            return None;
        }
        let opener = self.delimiter(first)?;
        let closer = self.delimiter(last)?;
        // In `"if" condition block`, the block holds more statements. It closes nothing but itself.
        let holds_pair = |symbol| matches!(symbol, Symbol::Nonterminal(id) if components[id] == components[reduction.head]);
        let is_word = |terminal| {
            self.text(terminal).is_some_and(|text| text.starts_with(char::is_alphabetic))
        };
        let are_tags = !is_token(&first) && !is_token(&last);
        let start_with_signs = opener.first == closer.first
            || [opener.first, closer.first].iter().all(|&first| self.text(first).is_some());
        let look_alike = (are_tags && start_with_signs && opener.last == closer.last)
            || (is_word(opener.first) && is_word(closer.first));
        (look_alike && opener.symbol != closer.symbol && !holds_pair(closer.symbol))
            .then_some([opener, closer])
    }

    fn delimiter(&self, usage: UseId) -> Option<Delimiter> {
        let symbol = self.bnf.uses[usage].symbol;
        let alternatives = match symbol {
            Symbol::Terminal(_) => vec![std::slice::from_ref(&usage)],
            Symbol::Nonterminal(id) if self.bnf.nonterminals[id].role == Role::Rule => {
                self.reductions[id].iter().map(|reduction| &reduction.operands[..]).collect()
            }
            Symbol::Nonterminal(_) => return None,
        };
        let first = self.terminal(*alternatives.first()?.first()?)?;
        let last = self.terminal(*alternatives.first()?.last()?)?;
        let ends = |operands: &[UseId]| {
            let start = operands.iter().find_map(|&usage| self.token(usage))?;
            let end = self.token(*operands.last()?)?;
            (self.terminal(operands[0])? == first && end.terminal == last)
                .then_some([start.usage, end.usage])
        };
        Some(Delimiter {
            symbol,
            first,
            last,
            ends: alternatives.into_iter().map(ends).collect::<Option<_>>()?,
        })
    }

    /// A closer's label, or else its literals.
    fn name(&self, closer: Symbol) -> String {
        let symbols = match closer {
            Symbol::Terminal(_) => return String::new(),
            Symbol::Nonterminal(id) => match &self.bnf.nonterminals[id].label {
                Some(label) => return label.clone(),
                None => &self.reductions[id][0].operands,
            },
        };
        let mut name = String::new();
        for &usage in symbols {
            let text = self.terminal(usage).and_then(|terminal| self.text(terminal)).unwrap_or("…");
            if name.ends_with(char::is_alphanumeric)
                && text.starts_with(|next: char| next.is_alphanumeric() || next == '…')
            {
                name.push(' ');
            }
            if !(text == "…" && name.ends_with('…')) {
                name.push_str(text);
            }
        }
        format!("the closing {}", foretoken_core::text::Quoted(&name))
    }
}
