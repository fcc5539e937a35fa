//! Texts to try a grammar on: sentences, near misses, and long ones.

use fastrand::Rng;

use super::Judge;
use super::chart::{Derivation, Symbol};
use super::lexer::BLANKS;

const MAX_TOKENS: usize = 14;

/// A text whose second and fourth piece can be repeated, each as often as the other.
pub type Pump = [String; 5];

impl Judge<'_> {
    /// Sentences, and sentences with a token or two changed.
    pub fn texts(&self, random: &mut Rng, count: usize) -> Vec<String> {
        let text = |index: usize| {
            let mut tokens = self.sentence(random);
            for _ in 0..[0, 0, 1, 2][index % 4] {
                let at = random.usize(..=tokens.len());
                let replaced = at..tokens.len().min(at + random.usize(..2));
                tokens.splice(
                    replaced,
                    random.bool().then(|| random.usize(..self.grammar.tokens.len())),
                );
            }
            let mut words = self.spell(&tokens, random);
            if index % 8 == 7 {
                words.insert(random.usize(..=words.len()), "€".to_string());
            }
            words.concat()
        };
        let mut texts: Vec<String> = (0..count).map(text).collect();
        texts.sort();
        texts.dedup();
        texts
    }

    /// The longest of a few random sentences that stay short.
    fn sentence(&self, random: &mut Rng) -> Vec<usize> {
        let attempt = |_| {
            let mut tokens = Vec::new();
            let mut pending = vec![Symbol::Rule(0)];
            for _ in 0..150 {
                match pending.pop() {
                    None => return Some(tokens).filter(|tokens| tokens.len() <= MAX_TOKENS),
                    Some(Symbol::Token(token)) => tokens.push(token),
                    Some(Symbol::Rule(rule)) => {
                        pending.extend(random.choice(&self.productions.bodies[rule])?.iter().rev())
                    }
                }
            }
            None
        };
        (0..100).filter_map(attempt).take(3).max_by_key(Vec::len).unwrap_or_default()
    }

    /// A text for each token, most with a blank after it.
    fn spell(&self, tokens: &[usize], random: &mut Rng) -> Vec<String> {
        let mut depth = 0usize;
        let word = |&token: &usize| {
            let token = &self.grammar.tokens[token];
            let mut word = random.choice(&token.spellings[depth.min(1)]).unwrap().clone();
            depth = depth.saturating_add_signed(token.nesting.into());
            word.extend((random.u8(..4) > 0).then_some(BLANKS[depth.min(1)]));
            word
        };
        tokens.iter().map(word).collect()
    }

    /// A place in a random sentence where a rule holds itself, so that the sentence can grow.
    pub fn pump(&self, random: &mut Rng) -> Option<Pump> {
        let text = self.spell(&self.sentence(random), random).concat();
        let reading = self.read(&text);
        let mut cuts = Vec::new();
        find_recursion(reading.derivations.first()?, &mut Vec::new(), &mut cuts);
        let offset =
            |token: usize| reading.tokens.get(token).map_or(text.len(), |token| token.1.start);
        let [a, b, c, d] = random.choice(cuts)?.map(offset);
        Some([&text[..a], &text[a..b], &text[b..c], &text[c..d], &text[d..]].map(String::from))
    }
}

/// Lists the tokens at which an outer and an inner node of one rule start and end.
fn find_recursion<'a>(
    inner: &'a Derivation,
    above: &mut Vec<&'a Derivation>,
    cuts: &mut Vec<[usize; 4]>,
) {
    let outers = above.iter().filter(|outer| outer.symbol == inner.symbol);
    cuts.extend(
        outers.map(|outer| {
            [outer.tokens.start, inner.tokens.start, inner.tokens.end, outer.tokens.end]
        }),
    );
    above.push(inner);
    inner.children.iter().for_each(|child| find_recursion(child, above, cuts));
    above.pop();
}
