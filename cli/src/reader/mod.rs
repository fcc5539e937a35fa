//! The readers of every notation but `grammar!`.
//!
//! `detect` tells the notation. `textbook`, `ebnf` or `yacc` parses it, each with a
//! `grammar!` of its own, into the rules of `tree`. The rest is shared: `symbols`
//! tells terminals from nonterminals, `classes` cuts up sets of characters, `expand`
//! makes plain productions of EBNF's groups, and `lower` builds the macro's model.
//!
//! A reader never guesses in silence. Where a text has two plausible readings, a
//! warning says which was taken, and how to get the other.

mod charset;
mod classes;
mod detect;
mod ebnf;
mod expand;
mod lookalikes;
mod lower;
mod messages;
mod options;
mod signs;
mod symbols;
#[cfg(test)]
mod testing;
mod textbook;
mod tree;
mod typos;
pub(crate) mod yacc;

use detect::Format;
pub(crate) use expand::HelperNames;
use foretoken_analysis::limits::NESTING;
use foretoken_analysis::model::Grammar;
pub(crate) use lower::blanks;
use messages::{Diagnostic, Result, Warnings};
pub use options::{Comments, Notation, Options, Slash};
pub(crate) use textbook::can_stand_bare;
use tree::{Alternative, Kind, Term};

/// For the readers' own parsers, which open a few rules for each group.
const MAX_PARSER_DEPTH: usize = 16 * NESTING;

/// A grammar, and what the reader has to say about its text. Spans are byte offsets.
#[derive(Default)]
pub struct Reading {
    /// Plain productions, with one entry rule. There are no rules if there is an error.
    pub grammar: Grammar,
    /// If the text has EBNF's groups, the grammar with them. `grammar` then has the same
    /// rules in the same order, and after them a helper rule for each group.
    pub with_groups: Option<Grammar>,
    /// What a yacc file says besides its rules.
    pub yacc: Option<yacc::Declarations>,
    /// One error, or a warning for each guess.
    pub diagnostics: Vec<Diagnostic>,
    /// A warning that holds only if the user names no start symbol.
    pub doubtful_start: Option<Diagnostic>,
}

/// Reads a text whose lines end in LF or CRLF. `extension` is that of its file, or empty.
pub fn read(text: &str, extension: &str, options: &Options) -> Reading {
    try_read(text, extension, options)
        .unwrap_or_else(|error| Reading { diagnostics: vec![*error], ..Reading::default() })
}

fn try_read(text: &str, extension: &str, options: &Options) -> Result<Reading> {
    let mut warnings = Warnings::default();
    let rules = match detect::format(text, extension, options)? {
        Format::Yacc => {
            let (rules, start, declarations) = yacc::read(text, &mut warnings)?;
            let mut grammar = lower::lower(&symbols::merge(rules));
            grammar.rules.iter_mut().for_each(|rule| rule.is_entry = rule.name.text == start);
            let diagnostics = warnings.in_written_order();
            let yacc = Some(declarations);
            return Ok(Reading { grammar, yacc, diagnostics, ..Reading::default() });
        }
        Format::Ebnf => ebnf::read(text, options, &mut warnings)?,
        Format::Textbook => textbook::read(text, options, &mut warnings)?,
        Format::EbnfOrTextbook => match ebnf::read_if_convincing(text, options, &mut warnings)? {
            Some(rules) => rules,
            None => textbook::read(text, options, &mut warnings)?,
        },
    };
    lookalikes::report(text, &rules, options, &mut warnings);
    let mut rules = symbols::merge(rules);
    symbols::resolve(&mut rules, options, &mut warnings);
    classes::resolve(&mut rules, &mut warnings)?;
    if let Some(term) = rules.iter().find_map(|rule| too_deep(&rule.alternatives, 0)) {
        return Err(messages::too_deep(&term.bytes));
    }
    let has_groups = tree::all_terms(&rules).any(|term| matches!(term.kind, Kind::Group(..)));
    Ok(Reading {
        grammar: lower::lower(&expand::expand(&rules)),
        with_groups: has_groups.then(|| lower::lower(&rules)),
        yacc: None,
        diagnostics: warnings.in_written_order(),
        doubtful_start: typos::doubtful_start(&rules),
    })
}

/// A group that the macro would refuse. It counts a group and its repetition as two levels.
fn too_deep(choice: &[Alternative], depth: usize) -> Option<&Term> {
    choice.iter().flat_map(|alternative| &alternative.terms).find_map(|term| match &term.kind {
        Kind::Group(..) if depth + 2 > NESTING => Some(term),
        Kind::Group(_, inner) => too_deep(inner, depth + 2),
        _ => None,
    })
}
