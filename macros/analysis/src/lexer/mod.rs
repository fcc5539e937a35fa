//! The lexer's DFA: patterns → NFA → DFA → winners → minimal DFA.
//!
//! It runs on classes of characters, not on UTF-8 bytes. A Unicode class with
//! hundreds of ranges is then one symbol, and costs no states.

mod alphabet;
mod bytes;
mod contexts;
mod direct;
mod extensions;
mod fragment_classes;
mod keywords;
mod layout;
mod line_ends;
mod loops;
mod minimize;
mod next_test;
mod nfa;
mod preferred;
mod regex;
mod subset;
mod ties;
mod words;

pub use alphabet::Alphabet;
pub(crate) use contexts::contextual_ties;
pub(crate) use direct::{Candidates, direct_dfa};
use foretoken_core::format::{
    ClassId, DfaState, Id, Keyword, LexerTable, ModeChange, Pattern, PatternId, ScannerId,
    TerminalId, TestId,
};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Code, Grammar, Token, limits};

use crate::modes;
use crate::problem::{Bulk, TokenProblem};

/// The lexer of all modes.
#[derive(Clone, Debug, Default)]
pub struct Dfa {
    /// One for each terminal, under its number, then the further declarations, and
    /// then each way for one of those to end in a test.
    pub patterns: Vec<Pattern>,
    /// By pattern: its index in [`Terminals::declarations`]. Built-in terminals have none.
    declarations: Vec<Option<usize>>,
    /// The callback of each `#[scan]`, and whether it is `#[resumable]`.
    pub scanners: Vec<(Code, bool)>,
    /// By test, then class, and last for the end of the text: whether a match may stand before that.
    pub tests: Vec<Vec<bool>>,
    /// The classes of characters.
    pub alphabet: Alphabet,
    /// The start state of each mode.
    pub starts: Vec<DfaState>,
    /// By state, then class.
    pub transitions: Vec<DfaState>,
    /// By state: the patterns that match, best first, up to one that always counts.
    pub matches: Vec<Vec<PatternId>>,
    /// By state: the patterns that match too, but always lose.
    pub beaten: Vec<Vec<PatternId>>,
    /// By state, if some token has `#[prefer]`: the state to go on in once such a token has matched.
    pub narrowed: Vec<DfaState>,
    /// The terminals whose patterns spell out U+FEFF.
    pub naming_byte_order_mark: Vec<TerminalId>,
    /// By state: the string-like pattern that it is inside of.
    pub inside: Vec<Option<PatternId>>,
    /// By terminal: a short text that lexes as it.
    pub samples: Vec<Option<String>>,
    /// Contextual patterns that tie, with a text of both. That is an error only
    /// if the parser can accept both at once.
    open_ties: Vec<ties::Tie>,
    /// The keywords that the lexer's code finds by a table.
    pub keywords: Vec<(PatternId, Keyword)>,
    /// The same lexer without those, if there are any.
    without_keywords: Option<Box<Dfa>>,
}

impl Dfa {
    /// Returns `None` after reporting an error.
    pub(crate) fn build(
        grammar: &Grammar,
        terminals: &Terminals,
        problems: &mut Vec<TokenProblem>,
    ) -> Option<Self> {
        // Each mode needs a token that enters it, so more modes than tokens are an error already.
        let declared = terminals.declarations.iter().filter(|(_, token)| !token.is_guest).count();
        if declared.max(grammar.modes.len()) > limits::TERMINALS {
            return None;
        }
        if !regex::check_fragments(grammar, problems) {
            return None;
        }
        let mut dfa = Self::default();
        let mut regexes = Vec::new();
        dfa.add_patterns(grammar, terminals);
        for id in PatternId::up_to(dfa.patterns.len()) {
            if !grammar.is_external
                && let Some(token) = dfa.token(terminals, id)
                && let Some(regex) = regex::parse(grammar, token, problems)
            {
                if regex::names_byte_order_mark(grammar, token) {
                    dfa.naming_byte_order_mark.push(dfa.patterns[id].terminal);
                }
                regexes.push((id, token, regex));
            }
        }
        let too_large =
            |dfa: &Self, pattern| too_large(grammar, terminals, dfa.token(terminals, pattern));
        let mut nfa = nfa::Nfa::new(&regexes, dfa.patterns.len(), grammar.modes.len() + 1)
            .map_err(|pattern| problems.push(too_large(&dfa, pattern)))
            .ok()?;
        let words = words::WordSets::add_to(&mut nfa, grammar, terminals);
        if grammar.layout().is_some() {
            nfa.single_out(&['\n', '\r']);
        }
        let Some((alphabet, classes)) = Alphabet::new(&nfa.sets) else {
            problems.push(TokenProblem::TooManyClasses { span: grammar.name.span });
            return None;
        };
        dfa.alphabet = alphabet;
        dfa.alphabet.wide.retain(|&range| {
            !grammar.is_bytes || LexerTable::split_range(range).0 <= u8::MAX.into()
        });
        for &nfa::Ending { owner, set, is_wanted } in &nfa.endings {
            dfa.patterns.push(dfa.patterns[owner]);
            dfa.declarations.push(dfa.declarations[owner]);
            dfa.add_test(PatternId::new(dfa.patterns.len() - 1), &classes[set], is_wanted);
        }
        subset::determinize(&nfa, &classes, &nfa.starts, &mut dfa)
            .map_err(|pattern| problems.push(too_large(&dfa, pattern)))
            .ok()?;
        if grammar.layout().is_some() {
            line_ends::accept_all(&mut dfa);
        }
        if let Some(words) = &words {
            words.add_tests(&mut dfa, &classes, grammar, terminals);
        }
        let all_matches = dfa.matches.clone();
        ties::settle(&mut dfa, grammar, terminals, problems);
        if problems.iter().any(TokenProblem::is_error) {
            return None;
        }

        keywords::find(&mut dfa, &all_matches, grammar, terminals);
        if !dfa.keywords.is_empty() {
            let mut smaller = Self { transitions: Vec::new(), matches: Vec::new(), ..dfa.clone() };
            let mut starts = nfa.starts.clone();
            let stays = |start: &usize| dfa.patterns[nfa.owners[*start]].carrier.is_none();
            for starts in &mut starts {
                starts.retain(stays);
            }
            subset::determinize(&nfa, &classes, &starts, &mut smaller)
                .expect("fewer patterns need no more states");
            if grammar.layout().is_some() {
                line_ends::accept_all(&mut smaller);
            }
            let all_matches = smaller.matches.clone();
            ties::settle(&mut smaller, grammar, terminals, &mut Vec::new());
            smaller.note_beaten(all_matches);
            preferred::add_narrowed_states(&mut smaller, terminals);
            smaller.beaten.clear();
            minimize::minimize(&mut smaller);
            dfa.without_keywords = Some(Box::new(smaller));
        }
        dfa.note_beaten(all_matches);
        preferred::add_narrowed_states(&mut dfa, terminals);
        minimize::minimize(&mut dfa);
        dfa.inside = dfa.find_insides();
        Some(dfa)
    }

    /// Fills in `beaten`. `all_matches` is `matches` from before the ties were settled.
    fn note_beaten(&mut self, all_matches: Vec<Vec<PatternId>>) {
        self.beaten = all_matches;
        for (all, ranked) in self.beaten.iter_mut().zip(&self.matches) {
            all.retain(|pattern| !ranked.contains(pattern));
        }
    }

    /// Lets a pattern match only before one of these classes, or only before anything else.
    fn add_test(&mut self, pattern: PatternId, classes: &[ClassId], is_wanted: bool) {
        let mut test = vec![!is_wanted; self.alphabet.count + 1];
        for &class in classes {
            test[class] = is_wanted;
        }
        let index = self.tests.iter().position(|known| *known == test).unwrap_or_else(|| {
            self.tests.push(test);
            self.tests.len() - 1
        });
        self.patterns[pattern].test = Some(TestId::new(index));
    }

    /// A pattern's declaration.
    pub fn token<'a>(&self, terminals: &'a Terminals, pattern: PatternId) -> Option<&'a Token> {
        Some(&terminals.declarations[self.declarations[pattern]?].1)
    }

    /// Every state, the dead one first.
    pub fn states(&self) -> impl Iterator<Item = DfaState> + use<> {
        (0..self.matches.len()).map(DfaState::new)
    }

    /// A state's transitions, by class.
    pub fn row(&self, state: DfaState) -> &[DfaState] {
        &self.transitions[state.index() * self.alphabet.count..][..self.alphabet.count]
    }

    /// The state after a text.
    pub fn run(&self, mut state: DfaState, text: &str) -> DfaState {
        for character in text.chars() {
            state = self.row(state)[self.alphabet.class_of(character)];
        }
        state
    }

    /// Each state that a text reaches from one of `starts`, with the shortest such text, shortest first.
    pub(crate) fn shortest_texts(&self, starts: &[DfaState]) -> Vec<(DfaState, String)> {
        let examples = self.alphabet.examples();
        let mut is_seen = vec![false; self.matches.len()];
        is_seen[DfaState::DEAD] = true;
        let mut texts: Vec<_> = starts.iter().map(|&start| (start, String::new())).collect();
        let mut done = 0;
        while done < texts.len() {
            let row = self.row(texts[done].0);
            for &(character, class) in &examples {
                if !std::mem::replace(&mut is_seen[row[class]], true) {
                    texts.push((row[class], format!("{}{character}", texts[done].1)));
                }
            }
            done += 1;
        }
        texts
    }

    /// The pattern that matches in a state whatever the parser can accept.
    fn sure_match(&self, state: DfaState) -> Option<PatternId> {
        self.matches[state].last().copied().filter(|&pattern| self.always_counts(pattern))
    }

    /// Whether a match of it counts whatever the parser accepts, and whatever comes next.
    fn always_counts(&self, pattern: PatternId) -> bool {
        !self.patterns[pattern].contextual && self.patterns[pattern].test.is_none()
    }

    /// For each state, the live states after it.
    pub fn successors(&self) -> Vec<Vec<DfaState>> {
        let successors = |state| {
            let mut next = Vec::new();
            for &target in self.row(state) {
                if target != DfaState::DEAD
                    && next.last() != Some(&target)
                    && !next.contains(&target)
                {
                    next.push(target);
                }
            }
            next
        };
        self.states().map(successors).collect()
    }

    /// Numbers the declarations: each terminal's first under the terminal's number, and then the others.
    fn add_patterns(&mut self, grammar: &Grammar, terminals: &Terminals) {
        let mut all: Vec<_> = TerminalId::enumerate(&terminals.all)
            .map(|(id, terminal)| (id, terminal.declaration))
            .collect();
        for (index, &(id, _)) in terminals.declarations.iter().enumerate() {
            if terminals.all[id].declaration != Some(index) {
                all.push((id, Some(index)));
            }
        }
        for &(terminal, declaration) in &all {
            let token = declaration.map(|index| &terminals.declarations[index].1);
            let mode_change =
                token.map_or(ModeChange::Stay, |token| modes::change_of(grammar, token));
            let scanner =
                token.and_then(|token| Some((token.scan?, token.resumable))).map(|callback| {
                    self.scanners.push(callback);
                    ScannerId::new(self.scanners.len() - 1)
                });
            let contextual = token.is_some_and(|token| token.contextual);
            self.patterns.push(Pattern {
                terminal,
                contextual,
                is_preferred: token.is_some_and(|token| token.is_preferred),
                mode_change,
                scanner,
                test: None,
                carrier: None,
            });
            self.declarations.push(declaration);
        }
    }
}

/// `culprit` has the most states where the limit was met, but many literals can have brought it there.
fn too_large(grammar: &Grammar, terminals: &Terminals, culprit: Option<&Token>) -> TokenProblem {
    let mut count = 0;
    let mut characters = 0;
    for (_, token) in &terminals.declarations {
        if let Some(pattern) = &token.pattern
            && !pattern.is_regex
        {
            count += 1;
            characters += pattern.text.chars().count();
        }
    }
    let has_count = |text: &str| {
        text.split('{').skip(1).any(|rest| rest.starts_with(|next: char| next.is_ascii_digit()))
    };
    let (span, bulk) = match culprit {
        _ if characters > limits::DFA_STATES / 2 => {
            (grammar.name.span, Bulk::Literals { count, characters })
        }
        Some(Token { pattern: Some(pattern), span, .. }) if has_count(&pattern.text) => {
            (*span, Bulk::CountedRepetition)
        }
        other => (other.map_or(grammar.name.span, |token| token.span), Bulk::Other),
    };
    TokenProblem::LexerTooLarge { span, bulk }
}
