//! A grammar's productions, sets and LL(1) table, as constant data.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::ptr;

use crate::format::{
    Extent, GrammarData, GrammarRuleId, Id, ProductionData, ProductionId, RuleData, Tables,
    Terminal, TerminalBits, TerminalId,
};
use crate::text::Escaped;

/// The textbook view of a grammar: `Calc::GRAMMAR`.
///
/// The rules that you wrote come first, in order. After them come those that
/// stand for groups, repetitions, operators and rewrites, named for their
/// source. `Display` prints the productions, the sets and the table.
///
/// ```
/// foretoken::grammar! {
///     struct Parens;
///     pub s = "(" s ")" s | ();
/// }
///
/// let s = Parens::GRAMMAR.rule("s").unwrap();
/// assert!(s.is_nullable());
/// assert!(s.first().map(|terminal| terminal.name()).eq(["("]));
/// assert!(s.follow().map(|terminal| terminal.name()).eq([")", "end of input"]));
///
/// let close = Parens::GRAMMAR.terminal(")").unwrap();
/// let production = s.predict(close).next().unwrap();
/// assert_eq!((production.number(), production.to_string()), (2, "s -> ε".to_string()));
/// ```
#[derive(Clone, Copy)]
pub struct Grammar {
    pub(crate) tables: &'static Tables,
    pub(crate) data: &'static GrammarData,
}

/// A nonterminal of a [`Grammar`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rule {
    grammar: Grammar,
    index: GrammarRuleId,
}

/// One alternative of a [`Rule`]. `Display` prints it as `head -> body`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Production {
    grammar: Grammar,
    index: ProductionId,
}

/// An element of a [`Production`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// A token. `Display` writes the end of input as `$`.
    Terminal(Terminal),
    /// A rule.
    Rule(Rule),
}

impl Grammar {
    #[doc(hidden)]
    pub const fn new(tables: &'static Tables, data: &'static GrammarData) -> Self {
        Self { tables, data }
    }

    /// The terminals, with the end of input last.
    pub fn terminals(self) -> impl Iterator<Item = Terminal> {
        self.tables.significant().map(|terminal| self.tables.terminal(terminal))
    }

    /// The terminal with this [name](Terminal::name).
    pub fn terminal(self, name: &str) -> Option<Terminal> {
        self.terminals().find(|terminal| terminal.name() == name)
    }

    /// The rules.
    pub fn rules(self) -> impl Iterator<Item = Rule> {
        GrammarRuleId::up_to(self.data.rules.len()).map(move |index| self.rule_at(index))
    }

    /// The rule with this name.
    pub fn rule(self, name: &str) -> Option<Rule> {
        self.rules().find(|rule| rule.name() == name)
    }

    /// The productions, rule by rule.
    pub fn productions(self) -> impl Iterator<Item = Production> {
        self.rules().flat_map(Rule::productions)
    }

    pub(crate) fn rule_at(self, index: GrammarRuleId) -> Rule {
        Rule { grammar: self, index }
    }

    pub(crate) fn production_at(self, index: ProductionId) -> Production {
        Production { grammar: self, index }
    }

    fn contains(self, set: Extent, terminal: TerminalId) -> bool {
        TerminalBits::is_in(&self.data.sets[set.range()], terminal)
    }

    fn members(self, set: Extent) -> impl Iterator<Item = Terminal> {
        let members =
            self.tables.significant().filter(move |&terminal| self.contains(set, terminal));
        members.map(move |terminal| self.tables.terminal(terminal))
    }
}

impl Rule {
    fn data(self) -> &'static RuleData {
        &self.grammar.data.rules[self.index]
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        &self.grammar.data.names[self.data().name.range()]
    }

    /// Whether it can match the empty text.
    pub fn is_nullable(self) -> bool {
        self.data().nullable
    }

    /// FIRST: the terminals that it can start with.
    pub fn first(self) -> impl Iterator<Item = Terminal> {
        self.grammar.members(self.data().first)
    }

    /// FOLLOW: the terminals that can come after it.
    pub fn follow(self) -> impl Iterator<Item = Terminal> {
        self.grammar.members(self.data().follow)
    }

    /// Its alternatives.
    pub fn productions(self) -> impl Iterator<Item = Production> {
        let RuleData { first_production: first, production_count: count, .. } = *self.data();
        (first.0..first.0 + count).map(move |index| self.grammar.production_at(ProductionId(index)))
    }

    /// A cell of the LL(1) table: the productions to take with `lookahead`
    /// next. There are several only where an attribute decides between them.
    pub fn predict(self, lookahead: Terminal) -> impl Iterator<Item = Production> {
        let tables = self.grammar.tables;
        let column = tables.significant().find(|&terminal| tables.terminal(terminal) == lookahead);
        self.productions().filter(move |production| {
            column.is_some_and(|column| self.grammar.contains(production.data().predict, column))
        })
    }
}

impl Production {
    fn data(self) -> &'static ProductionData {
        &self.grammar.data.productions[self.index]
    }

    /// Its place among all productions, from 1.
    pub fn number(self) -> usize {
        self.index.index() + 1
    }

    /// The rule that it belongs to.
    pub fn head(self) -> Rule {
        self.grammar.rule_at(self.data().head)
    }

    /// Its symbols.
    pub fn body(self) -> impl DoubleEndedIterator<Item = Symbol> {
        let tables = self.grammar.tables;
        let symbols =
            self.data().body.range().map(move |index| self.grammar.data.symbols.get(index));
        symbols.map(move |symbol| match symbol.checked_sub(tables.first_trivia.0) {
            None => Symbol::Terminal(tables.terminal(TerminalId(symbol))),
            Some(rule) => Symbol::Rule(self.grammar.rule_at(GrammarRuleId(rule))),
        })
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Terminal(terminal) if terminal.is_end() => f.write_str("$"),
            Self::Terminal(terminal) => Escaped(terminal.name()).fmt(f),
            Self::Rule(rule) => f.write_str(rule.name()),
        }
    }
}

impl fmt::Display for Production {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ->", self.head().name())?;
        if self.body().next().is_none() {
            f.write_str(" ε")?;
        }
        for symbol in self.body() {
            write!(f, " {symbol}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for production in self.productions() {
            writeln!(f, "{:>3}. {production}", production.number())?;
        }
        for rule in self.rules() {
            write!(f, "\n{}\n  FIRST ", rule.name())?;
            for terminal in rule.first() {
                write!(f, " {}", Symbol::Terminal(terminal))?;
            }
            f.write_str(if rule.is_nullable() { " ε\n  FOLLOW" } else { "\n  FOLLOW" })?;
            for terminal in rule.follow() {
                write!(f, " {}", Symbol::Terminal(terminal))?;
            }
            f.write_str("\n")?;
            for terminal in self.terminals() {
                for production in rule.predict(terminal) {
                    writeln!(
                        f,
                        "  on {} take {}",
                        Symbol::Terminal(terminal),
                        production.number()
                    )?;
                }
            }
        }
        Ok(())
    }
}

/// Grammars are equal if they are those of one struct.
impl PartialEq for Grammar {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.data, other.data)
    }
}

impl Eq for Grammar {}

impl Hash for Grammar {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ptr::hash(self.data, state);
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.productions()).finish()
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Debug for Production {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
