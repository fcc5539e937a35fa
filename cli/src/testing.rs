//! Random grammars, and a slow but plain account of their languages to test against.

use std::collections::BTreeSet;

use fastrand::Rng;
use foretoken_analysis::bnf::{NonterminalId, Symbol};
use foretoken_core::format::Id;

use crate::analyzed::AnalyzedGrammar;
use crate::cfg::Cfg;
use crate::files::File;
use crate::source::{GrammarFile, GrammarSource, Host};

pub const TERMINALS: [&str; 3] = ["a", "b", "c"];
/// Languages are compared on their sentences of up to this many terminals.
pub const LENGTH: usize = 4;

pub fn analyzed(text: &str) -> AnalyzedGrammar {
    let file = File { name: "test".to_string(), text: text.to_string() };
    let arguments = GrammarFile::default();
    let host = Host::terminal(&arguments).unwrap();
    let sources = GrammarSource::of_file(file, &arguments, &host).unwrap();
    AnalyzedGrammar::new(GrammarSource::only(sources).unwrap()).unwrap()
}

/// Up to four rules, of any class. Each derives some text.
pub fn random_grammar(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    loop {
        let heads = &["S", "A", "B", "C"][..random.usize(1..=4)];
        let mut text = String::new();
        for head in heads {
            for _ in 0..random.usize(1..=3) {
                text += &format!("{head} ->");
                for _ in 0..random.usize(..=3) {
                    let pool = if random.u8(..5) < 2 { heads } else { &TERMINALS };
                    text += &format!(" {}", random.choice(pool).unwrap());
                }
                text.push('\n');
            }
        }
        if analyzed(&text).plain_cfg.unproductive_rule().is_none() {
            return text;
        }
    }
}

pub fn language_of(cfg: &Cfg) -> BTreeSet<String> {
    let bodies = |id| cfg.bodies(id).map(<[Symbol]>::to_vec).collect();
    language(&cfg.ids().map(bodies).collect::<Vec<_>>(), cfg.start, &cfg.terminals)
}

/// The short sentences of `start`, for terminals of one letter.
pub fn language(
    rules: &[Vec<Vec<Symbol>>],
    start: NonterminalId,
    terminals: &[String],
) -> BTreeSet<String> {
    let mut known = vec![BTreeSet::<String>::new(); rules.len()];
    loop {
        let before = known.clone();
        for (head, body) in rules
            .iter()
            .enumerate()
            .rev()
            .flat_map(|(head, bodies)| bodies.iter().map(move |body| (head, body)))
        {
            let mut texts = BTreeSet::from([String::new()]);
            for symbol in body {
                let backs = match *symbol {
                    Symbol::Terminal(id) => &BTreeSet::from([terminals[id].clone()]),
                    Symbol::Nonterminal(id) => &known[id],
                };
                let pairs =
                    texts.iter().flat_map(|front| backs.iter().map(move |back| (front, back)));
                let short = pairs.filter(|(front, back)| front.len() + back.len() <= LENGTH);
                texts = short.map(|(front, back)| format!("{front}{back}")).collect();
            }
            known[head].extend(texts);
        }
        if known == before {
            return known.swap_remove(start.index());
        }
    }
}
