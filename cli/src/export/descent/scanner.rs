//! The `tokenize` function of an exported parser.

use anyhow::{Result, ensure};
use foretoken_analysis::lexer::Dfa;
use foretoken_core::format::{Id, LexerTable, ModeChange, Pattern};

use crate::analyzed::AnalyzedGrammar;
use crate::cfg::Cfg;

const LINE_WIDTH: usize = 100;

/// A list of literals where that is all a grammar has, and the macro's own DFA for a block or
/// for sets of characters.
pub fn write(grammar: &AnalyzedGrammar, dfa: &Dfa) -> Result<String> {
    let cfg = &grammar.table_cfg;
    let visible = &grammar.plain.terminals.all[1..cfg.terminals.len()];
    if !grammar.is_rust() && visible.iter().all(|terminal| terminal.literal.is_some()) {
        let literals = grammar.plain.terminals.all.iter().map(|terminal| terminal.literal.as_ref());
        let pairs = cfg.terminals.iter().zip(literals);
        let pairs = pairs.filter_map(|(name, literal)| Some(format!("({name:?}, {:?})", literal?)));
        let table = constant("Each terminal's name and text.", "TERMINALS", "(&str, &str)", pairs);
        return Ok(table + include_str!("templates/literals.rs.in"));
    }
    ensure!(
        !dfa.patterns.iter().any(|pattern| pattern.contextual),
        "an exported parser lexes before it parses, so it cannot have #[contextual] tokens"
    );
    ensure!(
        dfa.tests.is_empty(),
        "an exported parser cannot have a token that tests the next character"
    );
    Ok(tables(cfg, dfa) + include_str!("templates/automaton.rs.in"))
}

fn tables(cfg: &Cfg, dfa: &Dfa) -> String {
    let ascii = (0..).zip(dfa.alphabet.ascii.iter().copied());
    let mut classes: Vec<_> =
        ascii.chain(dfa.alphabet.wide.iter().copied().map(LexerTable::split_range)).collect();
    classes.dedup_by_key(|range| range.1);
    let pattern = |declared: &Pattern| {
        let pushes =
            if let ModeChange::Push(mode) = declared.mode_change { Some(mode.0) } else { None };
        format!(
            "{:?}",
            (
                cfg.terminals.get(declared.terminal.index()),
                pushes,
                declared.mode_change == ModeChange::Pop
            )
        )
    };
    [
        format!("const CLASS_COUNT: usize = {};\n\n", dfa.alphabet.count),
        constant(
            "The first character of each range, and its class.",
            "CLASSES",
            "(u32, usize)",
            classes.iter().map(|(first, class)| format!("({first}, {})", class.0)),
        ),
        constant("The start state of each mode.", "STARTS", "u16", dfa.starts.iter().map(|state| state.0.to_string())),
        constant(
            "By state, then class. From state 0 nothing matches.",
            "TRANSITIONS",
            "u16",
            dfa.transitions.iter().map(|state| state.0.to_string()),
        ),
        constant(
            "By state: the pattern that matches.",
            "ACCEPTS",
            "Option<usize>",
            dfa.matches.iter().map(|patterns| format!("{:?}", patterns.first().map(|pattern| pattern.0))),
        ),
        constant(
            "The terminal unless it is skipped, the mode that it enters, and whether it leaves one.",
            "PATTERNS",
            "(Option<&str>, Option<usize>, bool)",
            dfa.patterns.iter().map(pattern),
        ),
    ]
    .concat()
}

fn constant(summary: &str, name: &str, ty: &str, items: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() < LINE_WIDTH - 2) {
            Some(line) => *line += &format!(" {item},"),
            None => lines.push(format!("\n    {item},")),
        }
    }
    format!("/// {summary}\nconst {name}: &[{ty}] = &[{}\n];\n\n", lines.concat())
}
