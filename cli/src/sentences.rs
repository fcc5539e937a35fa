//! Random sentences of a grammar that has conflicts, and so no machine to walk.

use anyhow::{Result, bail};
use fastrand::Rng;
use foretoken_analysis::bnf::Symbol;
use foretoken_analysis::terminals::TerminalId;

use crate::analyzed::AnalyzedGrammar;
use crate::cfg::{Cfg, ProductionId};
use crate::engine::Lexer;

/// After this many random choices, each rule takes its smallest tree.
const MAX_FREE_CHOICES: u32 = 40;
const MAX_STEPS: usize = 100_000;
const ATTEMPTS: usize = 20;

pub struct SentenceGenerator<'a> {
    cfg: &'a Cfg,
    lexer: Lexer,
    smallest: Vec<Option<ProductionId>>,
}

impl<'a> SentenceGenerator<'a> {
    pub fn new(grammar: &'a AnalyzedGrammar) -> Result<Self> {
        let cfg = &grammar.plain_cfg;
        cfg.refuse_unproductive_rules()?;
        Ok(Self { cfg, lexer: Lexer::new(grammar)?, smallest: cfg.smallest_trees() })
    }

    pub fn sentence(&self, seed: u64) -> Result<String> {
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
