//! Files for yacc and Bison.
//!
//! The productions are Bison's own, in its order. So a token goes by its alias if it has
//! one, and an action in the middle of an alternative is a rule `$@1` that derives the
//! empty text. Precedence does not change the productions; it is kept beside them.

mod code;
mod messages;
mod precedence;
mod symbols;
mod syntax;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::Range;

use foretoken_analysis::model::Span;
pub use precedence::{Associativity, Precedence};
use symbols::Symbols;
use syntax::{Entry, Part, Placed, Yacc};

use super::messages::{Result, Warnings, span};
use super::tree::{Alternative, Kind, Rule, Term};

/// The terminal that yacc's parsers make up to recover from an error.
pub const ERROR_TOKEN: &str = "error";
/// The start of the name of a rule that stands for an action.
pub const ACTION_PREFIX: &str = "$@";
/// Those that leave the grammar as it is. Any other may be a misspelling of one that does not.
const SKIPPED_DIRECTIVES: &str = "code debug define defines destructor error-verbose expect \
    expect-rr file-prefix fixed-output-files glr-parser header ident initial-action language \
    lex-param locations name-prefix no-lines nondeterministic-parser nterm output param \
    parse-param printer pure-parser require skeleton token-table type union verbose yacc";

/// What a file says besides its rules. Terminals go by their text in the model.
#[derive(Clone, Default)]
pub struct Declarations {
    /// For each terminal that yacc's lexer would find, its name.
    pub token_names: BTreeMap<String, String>,
    pub terminal_precedence: BTreeMap<String, Precedence>,
    /// By the span of an alternative.
    pub production_precedence: BTreeMap<Span, Precedence>,
}

/// The rules, the name of the start symbol, and the rest.
pub(super) fn read(
    text: &str,
    warnings: &mut Warnings,
) -> Result<(Vec<Rule>, String, Declarations)> {
    let entries = Yacc.file().parse(text).map_err(|error| messages::syntax(&error, text))?;
    let mut builder = RuleBuilder {
        symbols: Symbols::collect(&entries)?,
        has_default_precedence: true,
        rules: Vec::new(),
        actions: Vec::new(),
        production_precedence: BTreeMap::new(),
        warnings,
    };
    let mut starts = Vec::new();
    for entry in &entries {
        match entry {
            Entry::Production(head, body) => builder.production(head.as_ref(), body)?,
            Entry::Start(symbols) => starts.extend(symbols),
            Entry::DefaultPrecedence(is_on) => builder.has_default_precedence = *is_on,
            Entry::Directive((name, bytes)) => {
                let spelling = name[1..].replace('_', "-");
                if !SKIPPED_DIRECTIVES.split_whitespace().any(|skipped| skipped == spelling) {
                    builder.warnings.push(messages::unknown_directive(bytes, name));
                }
            }
            Entry::Tokens(_) | Entry::Precedence(..) | Entry::Semicolon => {}
        }
    }
    let RuleBuilder { symbols, mut rules, actions, production_precedence, .. } = builder;
    let first = rules.first().ok_or_else(messages::no_rules)?;
    let start = match starts.first() {
        Some((symbol, bytes)) => {
            symbols.head(symbol).ok_or_else(|| messages::start_without_rule(bytes))?
        }
        None => &first.name,
    }
    .to_string();
    let other_start = starts.iter().find(|(symbol, _)| symbols.head(symbol) != Some(&start));
    warnings.extend(other_start.map(|(_, bytes)| messages::further_start(bytes)));
    rules.extend(actions);
    Ok((rules, start, Declarations { production_precedence, ..symbols.into_declarations() }))
}

struct RuleBuilder<'a> {
    symbols: Symbols,
    has_default_precedence: bool,
    rules: Vec<Rule>,
    /// A rule for each action that is not the last part of its alternative.
    actions: Vec<Rule>,
    production_precedence: BTreeMap<Span, Precedence>,
    warnings: &'a mut Warnings,
}

impl RuleBuilder<'_> {
    fn production(
        &mut self,
        head: Option<&Placed<String>>,
        (parts, bytes): &Placed<Vec<Placed<Part>>>,
    ) -> Result<()> {
        if let Some((name, bytes)) = head.cloned() {
            self.rules.push(Rule { name, bytes, alternatives: Vec::new() });
        }
        let is_step = |(part, _): &Placed<Part>| matches!(part, Part::Symbol(_) | Part::Action);
        let last_step = parts.iter().rposition(is_step);
        let mut terms = Vec::<Term>::new();
        let mut of_last_terminal = None;
        let mut stated = None;
        for (index, (part, place)) in parts.iter().enumerate() {
            let kind = match part {
                Part::Symbol(symbol) => match self.symbols.head(symbol) {
                    Some(name) => Kind::Name(name.to_string()),
                    None => {
                        of_last_terminal = self.symbols.precedence(symbol);
                        Kind::Terminal(self.symbols.terminal(symbol, place, self.warnings))
                    }
                },
                Part::Action if Some(index) != last_step => self.action(place, bytes.start),
                Part::Precedence(symbol) => {
                    stated = Some(self.symbols.precedence(symbol));
                    if stated == Some(None) {
                        self.warnings.push(messages::unknown_precedence(place));
                    }
                    continue;
                }
                Part::Action | Part::Empty | Part::Other => continue,
            };
            terms.push(Term { bytes: place.clone(), kind });
        }
        let empty = parts.iter().find(|(part, _)| matches!(part, Part::Empty));
        if let Some((_, bytes)) = empty.filter(|_| !terms.is_empty()) {
            return Err(messages::empty_among_symbols(bytes));
        }

        // Messages underline the symbols, without the code after them.
        let bytes = bytes.start..terms.last().map_or(bytes.start, |last| last.bytes.end);
        let default = of_last_terminal.filter(|_| self.has_default_precedence);
        self.production_precedence
            .extend(stated.unwrap_or(default).map(|level| (span(&bytes), level)));
        let rule = self.rules.last_mut().ok_or_else(|| messages::no_head(&bytes))?;
        rule.alternatives.push(Alternative { bytes, terms });
        Ok(())
    }

    /// Productions are numbered by their places, and Bison puts this one just before the
    /// production that holds the action. That starts at `start`.
    fn action(&mut self, code: &Range<usize>, start: usize) -> Kind {
        let name = format!("{ACTION_PREFIX}{}", self.actions.len() + 1);
        let alternatives = vec![Alternative { bytes: start..start, terms: Vec::new() }];
        self.actions.push(Rule { name: name.clone(), bytes: code.clone(), alternatives });
        Kind::Name(name)
    }
}
