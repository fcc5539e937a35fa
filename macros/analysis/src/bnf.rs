//! Plain productions, with the grammar as written kept inside them.
//!
//! Each alternative ends in a [`Step::Reduce`], which stands for its action and
//! its node. Nothing has to happen at an alternative's start, so a rewrite can
//! move symbols between productions freely: as long as the steps come in the
//! same order, values and trees are those of the source.

use std::collections::BTreeMap;

use foretoken_core::format::{Bound, Id, KindId, Power, TerminalId};
use foretoken_model::{Polarity, RuleId, Span};

use foretoken_ir::TerminalSet;
use foretoken_ir::signatures::{FunctionId, TypeId, Value};
use foretoken_ir::terminals::SoftWords;

foretoken_core::index_types! {
    /// An index into [`Bnf::nonterminals`].
    pub struct NonterminalId(u32);
    /// An index into [`Bnf::uses`].
    pub struct UseId(u32);
    /// An index into [`Bnf::reductions`].
    pub struct ReductionId(u32);
}

/// A lowered grammar.
#[derive(Clone, Debug, Default)]
pub struct Bnf {
    /// How many terminals a parser can see, the end of input included.
    pub terminal_count: usize,
    /// The rules without parameters come first, in written order.
    pub nonterminals: Vec<Nonterminal>,
    /// How many rules have no parameters.
    pub(crate) plain_rules: usize,
    /// The entry rules, in written order.
    pub entries: Vec<NonterminalId>,
    /// Every place where the source has a symbol.
    pub uses: Vec<Use>,
    /// Every alternative of the source, and the steps of its lists.
    pub reductions: Vec<Reduction>,
    /// By `BindingId`, if the grammar has typed views.
    pub(crate) binding_names: Vec<String>,
    /// The literals that may also be read as names.
    pub soft_words: SoftWords,
    /// The terminals that are, or in some mode may be, contextual.
    pub(crate) contextual: TerminalSet,
    /// The terminals that compete with a contextual one for some text. It is empty until the lexer is known.
    pub(crate) contested: TerminalSet,
    /// Whether some use of a rule has a level, as in `expr@3`.
    pub(crate) has_levels: bool,
    /// Uses that factoring has made into one step.
    pub(crate) merged: Vec<(UseId, UseId)>,
    /// Alike nonterminals, of which factoring lets the first stand for the second.
    pub(crate) twins: Vec<(NonterminalId, NonterminalId)>,
}

/// A terminal or a nonterminal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

/// A rule, or a helper that stands for part of one.
#[derive(Clone, Debug)]
pub struct Nonterminal {
    /// A rule's name with its arguments, or a helper's source.
    pub name: String,
    /// What it stands for.
    pub role: Role,
    /// Its rule, in the model.
    pub rule: RuleId,
    /// A rule's name, or a helper's source.
    pub span: Span,
    /// It has none if a rewrite has left it unused.
    pub productions: Vec<Production>,
    /// Its name in parse errors.
    pub label: Option<String>,
    /// The first nonterminal that is written alike and means the same, as two
    /// `","?` do. They stay apart unless `#[rewrite]` finds them side by side.
    pub(crate) likeness: NonterminalId,
    pub(crate) ty: TypeId,
    pub(crate) lookahead: Lookahead,
    pub(crate) rewrite: bool,
    /// Whether `#[rewrite]` gave up on it.
    pub(crate) outgrew_rewrite: bool,
    /// The function that gives its `#[recover]` value.
    pub(crate) stand_in: Option<FunctionId>,
    /// The tokens up to which recovery skips, at an error in it.
    pub(crate) until: Vec<TerminalId>,
    /// What it tests, if it stands for a predicate.
    pub(crate) predicate: Option<Box<Predicate>>,
}

/// `&item`, `!item` or `EOF`. Its nonterminal has one production, which is empty.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub(crate) polarity: Polarity,
    /// What a trial runs: at first the item, and later its [`Role::Prefix`].
    pub(crate) root: NonterminalId,
    /// The likeness of each symbol of the item, if that is one sequence.
    pub(crate) written: Vec<Symbol>,
    /// If the next token alone decides: the terminals for which the predicate holds.
    pub(crate) passes: Option<TerminalSet>,
    /// Whether it is `EOF`, whose item is the end of the input. That settles no conflict.
    pub(crate) is_end: bool,
}

/// What a nonterminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A rule, or one instance of a rule with parameters.
    Rule,
    /// `( … )`, `@text( … )` or `@spanned( … )`.
    Group,
    /// `x?`, or the choice of `x*` to have no item. It takes, then skips.
    Optional,
    /// A list with at least one item.
    List,
    /// The choice after an item. It goes on, then stops.
    More,
    /// The choice after a `%%` separator. It goes on, then stops.
    Trailing,
    /// The choice after an operand: each operator, and then stopping.
    Operators,
    /// What remains of some alternatives after a rewrite.
    Rewritten,
    /// `&item`, `!item` or `EOF`.
    Predicate,
    /// As much of a nonterminal as a predicate must see to know that it matches.
    Prefix,
}

/// How many tokens a nonterminal's decision may look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookahead {
    One,
    Asked(usize),
    /// A rewrite could not merge two prefixes, because an action ends one of them.
    ForRewrite,
}

/// One way to derive a nonterminal.
#[derive(Clone, Debug)]
pub struct Production {
    /// What the parser does.
    pub steps: Vec<Step>,
    /// The symbols of the steps, without any [`Step::Resume`].
    pub symbols: Vec<Symbol>,
    /// The source that it came from.
    pub origin: Origin,
    /// The `#[prefer]` or `#[greedy]` that makes it win.
    pub(crate) preference: Option<Span>,
    /// How many of the last steps lie beyond the alternative that is preferred.
    pub(crate) unpreferred_steps: usize,
    /// An operator's binding power.
    pub(crate) power: Option<Power>,
    /// Whether the source starts it with a predicate, so that it is asked first.
    pub(crate) is_guarded: bool,
}

/// An alternative or an item of the source.
#[derive(Clone, Debug)]
pub struct Origin {
    /// Where it is.
    pub span: Span,
    /// It, in grammar syntax.
    pub text: std::rc::Rc<str>,
}

/// An element of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    /// A symbol of the source.
    Use(Symbol, UseId),
    /// An operator's right operand, which takes only operators of this power or more.
    Operand(NonterminalId, UseId, Power),
    /// The rest of a list or of a rewritten rule. It has no value of its own.
    Continue(NonterminalId),
    /// The operators after a right operand. The operand can end in the same
    /// ones and binding powers decide, so the analysis does not see this step.
    Resume(NonterminalId),
    /// An alternative of the source is complete.
    Reduce(ReductionId),
}

/// A symbol at one place in the source.
#[derive(Clone, Debug)]
pub struct Use {
    /// Which symbol.
    pub symbol: Symbol,
    /// Which place.
    pub span: Span,
    /// Whether some production has its steps in place of it.
    pub(crate) is_dissolved: bool,
}

/// An alternative of the source, or a step of a list.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// What it makes.
    pub head: NonterminalId,
    /// What it is made of.
    pub operands: Vec<UseId>,
    pub(crate) meaning: Meaning,
    /// The kind of its node. Only the alternative of a rule has one.
    pub(crate) kind: Option<KindId>,
    /// What binds its operands, if the grammar has typed views.
    pub(crate) bindings: Vec<Bound>,
    /// Whether it, or its rule, has `#[flat]`.
    pub(crate) is_flat: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Value(Value),
    /// `x+`, taken as `x*`.
    NonEmpty,
    FirstItem,
    /// The list so far, and an item. This reduction would have started the list.
    Append(ReductionId),
    /// The list so far, and a separator.
    Separator,
    /// The list has at least so many items.
    EndList {
        least: u16,
    },
}

impl Step {
    /// The symbol that the parser reads at this step.
    pub fn symbol(self) -> Option<Symbol> {
        match self {
            Self::Use(symbol, _) => Some(symbol),
            Self::Operand(id, ..) | Self::Continue(id) | Self::Resume(id) => {
                Some(Symbol::Nonterminal(id))
            }
            Self::Reduce(_) => None,
        }
    }

    pub(crate) fn nonterminal(self) -> Option<NonterminalId> {
        match self.symbol()? {
            Symbol::Nonterminal(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }

    /// The symbol that the analysis sees at this step.
    pub(crate) fn visible_symbol(self) -> Option<Symbol> {
        self.symbol().filter(|_| !matches!(self, Self::Resume(_)))
    }

    pub(crate) fn usage(self) -> Option<UseId> {
        match self {
            Self::Use(_, usage) | Self::Operand(_, usage, _) => Some(usage),
            _ => None,
        }
    }
}

impl Production {
    pub(crate) fn new(steps: Vec<Step>, origin: Origin) -> Self {
        let symbols: Vec<_> = steps.iter().filter_map(|step| step.visible_symbol()).collect();
        let unpreferred_steps = usize::from(matches!(steps.last(), Some(Step::Continue(_))));
        Self {
            steps,
            symbols,
            origin,
            preference: None,
            unpreferred_steps,
            power: None,
            is_guarded: false,
        }
    }

    /// The same production of the source, with other steps.
    pub(crate) fn with_steps(&self, steps: Vec<Step>) -> Self {
        Self {
            preference: self.preference,
            power: self.power,
            is_guarded: self.is_guarded,
            ..Self::new(steps, self.origin.clone())
        }
    }

    /// Brings `symbols` up to date with a change to `steps`.
    pub(crate) fn update_symbols(&mut self) {
        self.symbols =
            self.steps.iter().filter_map(|step| step.visible_symbol()).collect::<Vec<_>>();
    }

    /// The step of `symbols[position]`.
    pub(crate) fn step_of(&self, position: usize) -> Option<Step> {
        self.steps.iter().copied().filter(|step| step.visible_symbol().is_some()).nth(position)
    }
}

/// A symbol's place in the productions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Site {
    pub(crate) head: NonterminalId,
    pub(crate) production: usize,
    pub(crate) position: usize,
}

impl Bnf {
    /// The index of each nonterminal.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NonterminalId> + Clone + use<> {
        (0..self.nonterminals.len()).map(NonterminalId::new)
    }

    /// The index that the next nonterminal will have.
    pub(crate) fn next_id(&self) -> NonterminalId {
        NonterminalId::new(self.nonterminals.len())
    }

    /// Makes each [`Step::Resume`] a symbol like any other, and says whether there
    /// was one. The productions are then those that people are shown, and that a
    /// trace follows, but they no longer show which decisions are settled.
    pub fn show_resumed_operators(&mut self) -> bool {
        let mut has_changed = false;
        for nonterminal in &mut self.nonterminals {
            for production in &mut nonterminal.productions {
                for step in &mut production.steps {
                    if let Step::Resume(id) = *step {
                        (*step, has_changed) = (Step::Continue(id), true);
                    }
                }
                production.update_symbols();
            }
        }
        has_changed
    }

    /// Each production with its head and its index there.
    pub fn productions(&self) -> Vec<(NonterminalId, usize, &Production)> {
        let mut all = Vec::new();
        for (head, nonterminal) in NonterminalId::enumerate(&self.nonterminals) {
            for (index, production) in nonterminal.productions.iter().enumerate() {
                all.push((head, index, production));
            }
        }
        all
    }

    pub(crate) fn production(&self, head: NonterminalId, index: usize) -> &Production {
        &self.nonterminals[head].productions[index]
    }

    /// The first symbol that is written alike and means the same.
    pub(crate) fn likeness(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Terminal(_) => symbol,
            Symbol::Nonterminal(id) => Symbol::Nonterminal(self.nonterminals[id].likeness),
        }
    }

    /// Each predicate with its nonterminal, but for those that a rewrite has left unused.
    pub(crate) fn predicates(&self) -> Vec<(NonterminalId, &Predicate)> {
        let mut used = Vec::new();
        for (id, nonterminal) in NonterminalId::enumerate(&self.nonterminals) {
            if let Some(predicate) = &nonterminal.predicate
                && !nonterminal.productions.is_empty()
            {
                used.push((id, &**predicate));
            }
        }
        used
    }

    pub(crate) fn predicate(&self, symbol: Symbol) -> Option<&Predicate> {
        match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(id) => self.nonterminals[id].predicate.as_deref(),
        }
    }

    /// Whether a symbol stands for `EOF`.
    pub(crate) fn is_end(&self, symbol: Symbol) -> bool {
        self.predicate(symbol).is_some_and(|predicate| predicate.is_end)
    }

    /// The productions of a group or list in which some way starts with a predicate.
    pub(crate) fn guarded_helper(&self, symbol: Symbol) -> Option<&[Production]> {
        let Symbol::Nonterminal(id) = symbol else { return None };
        let Nonterminal { role, productions, .. } = &self.nonterminals[id];
        (matches!(role, Role::Group | Role::List | Role::Prefix)
            && productions.iter().any(|production| production.is_guarded))
        .then_some(productions)
    }

    /// Whether a sequence starts with a predicate, or with a group or list that does.
    pub(crate) fn starts_with_guard(&self, symbols: &[Symbol]) -> bool {
        symbols.first().is_some_and(|&first| {
            (self.predicate(first).is_some() && !self.is_end(first))
                || self.guarded_helper(first).is_some()
        })
    }

    /// The symbols before a site, and those after it.
    pub(crate) fn around(&self, site: Site) -> (&[Symbol], &[Symbol]) {
        let symbols = &self.production(site.head, site.production).symbols;
        (&symbols[..site.position], &symbols[site.position + 1..])
    }

    /// The place in the source of the symbol at a site.
    pub(crate) fn span_at(&self, site: Site) -> Option<Span> {
        let usage = self.production(site.head, site.production).step_of(site.position)?.usage()?;
        Some(self.uses[usage].span)
    }

    /// For each nonterminal, where it stands.
    pub(crate) fn sites(&self) -> Vec<Vec<Site>> {
        let mut sites = vec![Vec::new(); self.nonterminals.len()];
        for (head, production, body) in self.productions() {
            for (position, symbol) in body.symbols.iter().enumerate() {
                if let Symbol::Nonterminal(id) = *symbol {
                    sites[id].push(Site { head, production, position });
                }
            }
        }
        sites
    }

    /// For each nonterminal, those in its productions.
    pub(crate) fn references(&self) -> Vec<Vec<NonterminalId>> {
        let mut references = vec![Vec::new(); self.nonterminals.len()];
        for (head, _, production) in self.productions() {
            for step in &production.steps {
                references[head].extend(step.nonterminal());
            }
        }
        references
    }

    /// Adds a helper that belongs to the same source as `owner`.
    pub(crate) fn add_helper(&mut self, owner: NonterminalId, role: Role) -> NonterminalId {
        let owner = &self.nonterminals[owner];
        let likeness = self.next_id();
        let helper = Nonterminal {
            name: owner.name.clone(),
            role,
            likeness,
            productions: Vec::new(),
            label: None,
            stand_in: None,
            until: Vec::new(),
            predicate: None,
            ..*owner
        };
        self.nonterminals.push(helper);
        likeness
    }

    /// A distinct name for each nonterminal. Helpers of one source get primes.
    pub fn display_names(&self) -> Vec<String> {
        let mut seen = BTreeMap::new();
        let name = |nonterminal: &'_ Nonterminal| {
            let seen = seen.entry(nonterminal.name.clone()).or_insert(0);
            let count = std::mem::replace(seen, *seen + 1);
            let name = &nonterminal.name;
            match count {
                0..=2 => format!("{name}{}", "'".repeat(count)),
                _ => format!("{name}'{count}"),
            }
        };
        self.nonterminals.iter().map(name).collect()
    }
}
