//! Random sentences of a grammar, whether or not it has conflicts.

use anyhow::{Result, bail};
use fastrand::Rng;
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;
use foretoken_core::__private::Loaded;

use crate::advice;
use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{Cfg, ProductionId};
use crate::engine::Lexer;

/// After this many random choices, each rule takes its smallest tree.
const MAX_FREE_CHOICES: u32 = 40;
const MAX_STEPS: usize = 100_000;
const ATTEMPTS: usize = 20;

/// Where the grammar compiles, a seed gives the same sentence as the macro's `generate`, but for `#[scan]` tokens.
pub struct Sentences<'a> {
    grammar: &'a AnalyzedGrammar,
    source: Source<'a>,
}

enum Source<'a> {
    Machine(Loaded),
    Productions(SentenceGenerator<'a>),
}

impl<'a> Sentences<'a> {
    pub fn new(grammar: &'a AnalyzedGrammar) -> Result<Self> {
        grammar.note_code_not_run();
        let machine =
            grammar.machine().inspect_err(|_| grammar.source.emit(&advice::errors(grammar)))?;
        let source = match machine {
            Some(machine) => Source::Machine(machine),
            None => {
                grammar.note_ignored_attributes();
                Source::Productions(SentenceGenerator::new(grammar)?)
            }
        };
        Ok(Self { grammar, source })
    }

    /// For a grammar of bytes, it has a character for each.
    pub fn text(&self, seed: u64) -> Result<String> {
        match &self.source {
            Source::Machine(machine) => {
                Ok(machine.entry(self.grammar.entry()).generate(machine.structure, seed)?)
            }
            Source::Productions(generator) => generator.sentence(seed),
        }
    }

    /// The sentence as a file would hold it.
    pub fn bytes(&self, seed: u64) -> Result<Vec<u8>> {
        let text = self.text(seed)?;
        let is_bytes = self.grammar.model().is_bytes;
        Ok(if is_bytes { text.chars().flat_map(u8::try_from).collect() } else { text.into_bytes() })
    }
}

/// Derives from the productions, for a grammar that has no machine to walk.
struct SentenceGenerator<'a> {
    cfg: &'a Cfg,
    lexer: Lexer,
    smallest: Vec<Option<ProductionId>>,
}

impl<'a> SentenceGenerator<'a> {
    fn new(grammar: &'a AnalyzedGrammar) -> Result<Self> {
        let cfg = &grammar.plain_cfg;
        cfg.refuse_unproductive_rules()?;
        Ok(Self { cfg, lexer: Lexer::new(grammar)?, smallest: cfg.smallest_trees() })
    }

    fn sentence(&self, seed: u64) -> Result<String> {
        let mut random = Rng::with_seed(seed);
        match (0..ATTEMPTS).find_map(|_| self.spell(&self.derive(&mut random)?)) {
            Some(sentence) => Ok(sentence),
            None => {
                bail!("found no sentence within {MAX_STEPS} steps that lexes back as its tokens")
            }
        }
    }

    fn derive(&self, random: &mut Rng) -> Option<Vec<TerminalId>> {
        let mut terminals = Vec::new();
        let mut pending = vec![Symbol::Nonterminal(self.cfg.start)];
        let mut free_choices = random.u32(1..=MAX_FREE_CHOICES);
        for _ in 0..MAX_STEPS {
            match pending.pop() {
                None => return Some(terminals),
                Some(Symbol::Terminal(terminal)) => terminals.push(terminal),
                Some(Symbol::Nonterminal(id)) => {
                    let productions = &self.cfg.nonterminals[id].productions;
                    let production = if free_choices > 0 && productions.len() > 1 {
                        free_choices -= 1;
                        // `usize` would draw other numbers on a 32-bit machine.
                        productions[random.u32(..u32::try_from(productions.len()).ok()?) as usize]
                    } else {
                        self.smallest[id]?
                    };
                    pending.extend(self.cfg.productions[production].body.iter().rev());
                }
            }
        }
        None
    }

    /// What may stand between tokens depends on the skips, so the lexer is asked.
    fn spell(&self, terminals: &[TerminalId]) -> Option<String> {
        let samples = terminals.iter().map(|&terminal| self.lexer.samples[terminal].as_deref());
        let words: Vec<&str> = samples.collect::<Option<_>>()?;
        let mut texts = [" ", "", "\n", "\t"].into_iter().map(|gap| words.join(gap));
        texts.find(|text| self.lexer.input(text).spells(terminals))
    }
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;
    use crate::engine::{Engine, Outcome, PreparedEngine};
    use crate::testing::{analyzed, random_grammar};

    #[test]
    fn random_sentences_are_accepted() {
        let mut accepted = 0;
        for seed in 0..200 {
            let rules = random_grammar(seed);
            let grammar = analyzed(&rules);
            let sentence = SentenceGenerator::new(&grammar).unwrap().sentence(seed).unwrap();
            for &engine in Engine::value_variants() {
                let Ok(parser) = PreparedEngine::new(&grammar, engine) else { continue };
                let outcome = parser.validate(&sentence, 20_000);
                assert!(
                    !matches!(outcome, Outcome::Refused(_)),
                    "{rules}{engine:?} on {sentence:?}"
                );
                accepted += usize::from(matches!(outcome, Outcome::Accepted));
            }
        }
        assert!(accepted > 200);
    }
}
