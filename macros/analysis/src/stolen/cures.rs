//! Changes to the tokens. Each is made in a copy of the grammar, whose lexer is then built and tried.

use foretoken_core::format::{Id, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::{Grammar, Name, Pattern, Token};

use super::suspects::Manner;
use super::witness::Witness;
use super::{Language, Theft};
use crate::checked::{Checked, Lowered};
use crate::lexer::{self, Dfa};
use crate::modes::ModesMet;

#[derive(Clone, Debug)]
pub(crate) enum Cure {
    /// `#[contextual]` on the struct.
    ContextualStruct,
    /// `#[contextual]` on the thief.
    ContextualThief,
    /// Taking `#[reserved]` off the thief.
    Unreserved,
    /// `#[soft]` on the thief, in place of `#[contextual]`.
    Soft,
    /// This pattern for the skip.
    NarrowerSkip(Pattern),
    /// A declaration in the mode that lacks one.
    Declared,
    /// A regex in place of the literal.
    Regex,
}

/// A changed grammar that compiles.
struct Patient {
    grammar: Grammar,
    terminals: Terminals,
    checked: Checked,
    dfa: Dfa,
}

impl Patient {
    /// Returns `None` if the tokens have an error.
    fn new(grammar: Grammar) -> Option<Self> {
        Self::with_regex(grammar, None)
    }

    /// One literal is lexed as a regex, but keeps its number, so that a witness still fits.
    fn with_regex(grammar: Grammar, literal: Option<TerminalId>) -> Option<Self> {
        let lowered = Lowered::new(&grammar);
        if !lowered.is_complete() {
            return None;
        }
        let Lowered { mut terminals, bnf, .. } = lowered;
        ModesMet::place_undeclared(&grammar, &bnf, &mut terminals);
        for (terminal, token) in &mut terminals.declarations {
            if Some(*terminal) == literal {
                token.pattern.as_mut()?.is_regex = true;
            }
        }
        let (dfa, mut checked) =
            (Dfa::build(&grammar, &terminals, &mut Vec::new())?, Checked::new(bnf));
        if checked.is_deterministic() {
            checked.prediction.soften(&checked.bnf, &checked.sets).ok()?;
        }
        lexer::contextual_ties(&dfa, &terminals, &checked).is_empty().then_some(Self {
            grammar,
            terminals,
            checked,
            dfa,
        })
    }

    fn reads(&self, witness: &Witness, original: &Terminals) -> bool {
        let Self { grammar, terminals, checked, dfa } = self;
        let mut tokens: Vec<_> = witness.words.iter().map(|word| word.terminal).collect();
        for token in &grammar.tokens {
            if let (Some(_), Some(word)) = (&token.soft, &token.pattern)
                && word.text == witness.text_of_victim()
                && let Some(&soft) = terminals.spelt(word).first()
            {
                tokens[witness.victim] = soft;
                break;
            }
        }
        terminals.first_trivia == original.first_trivia
            && witness.misreading(Language { grammar, terminals, checked, dfa }).is_none()
            && checked.accepts(witness.entry, &tokens) == Some(true)
    }
}

fn with_contextual_struct(grammar: &Grammar) -> Option<Patient> {
    if grammar.contextual || grammar.is_external {
        return None;
    }
    let mut changed = Grammar { contextual: true, ..grammar.clone() };
    for token in &mut changed.tokens {
        if token.pattern.is_some() {
            token.contextual = !token.is_skip && !token.reserved;
        }
    }
    Patient::new(changed)
}

/// Whether no tokens tie any more once the struct is `#[contextual]`.
pub(crate) fn contextual_settles_ties(grammar: &Grammar) -> bool {
    with_contextual_struct(grammar).is_some()
}

pub(super) struct Doctor<'a> {
    language: Language<'a>,
    /// The grammar with a `#[contextual]` struct, once it has been asked for.
    contextual: Option<Option<Patient>>,
}

impl<'a> Doctor<'a> {
    pub(super) fn new(language: Language<'a>) -> Self {
        Self { language, contextual: None }
    }

    /// The changes after which the witness is read as it is meant.
    pub(super) fn cures(&mut self, theft: &Theft, witness: &Witness) -> Vec<Cure> {
        let Language { grammar, terminals, .. } = self.language;
        let (thief, mut cures) = (&theft.thief, Vec::new());
        let candidates = match theft.manner {
            Manner::Swallows | Manner::Wins if thief.reserved => vec![Cure::Unreserved],
            Manner::Swallows | Manner::Wins => {
                let patient =
                    self.contextual.get_or_insert_with(|| with_contextual_struct(grammar));
                if let Some(patient) = patient
                    && patient.reads(witness, terminals)
                {
                    cures.push(Cure::ContextualStruct);
                }
                vec![Cure::ContextualThief]
            }
            Manner::Hides => vec![Cure::Soft],
            Manner::Skips => narrower_skips(thief, witness.text_of_victim()),
            Manner::Absent(_) => vec![Cure::Declared],
            Manner::StaysWhole => vec![Cure::Regex],
        };
        let works = |cure: &Cure| {
            let literal = matches!(cure, Cure::Regex).then_some(theft.victim);
            Patient::with_regex(self.apply(cure, theft), literal)
                .is_some_and(|patient| patient.reads(witness, terminals))
        };
        if let Some(index) = candidates.iter().position(works) {
            cures.push(candidates[index].clone());
        }
        cures
    }

    fn apply(&self, cure: &Cure, theft: &Theft) -> Grammar {
        let (mut grammar, mut token) = (self.language.grammar.clone(), theft.thief.clone());
        let own = grammar.tokens.iter().position(|own| own.span == token.span);
        match (cure, theft.manner) {
            (Cure::Declared, Manner::Absent(mode)) => {
                grammar.tokens.push(Token { mode: mode.index(), push: None, pop: false, ..token });
                return grammar;
            }
            (Cure::Regex, _) => return grammar,
            (Cure::Soft, _) => {
                let text = self.language.terminals.all[theft.victim].name.clone();
                (token.soft, token.contextual) = (Some(Name { text, span: token.span }), false);
            }
            (Cure::NarrowerSkip(pattern), _) => token.pattern = Some(pattern.clone()),
            _ => (token.contextual, token.reserved) = (true, false),
        }
        match own {
            Some(index) => grammar.tokens[index] = token,
            None => grammar.tokens.push(token),
        }
        grammar
    }
}

/// The skip's pattern without the line end that it took.
fn narrower_skips(skip: &Token, victim: &str) -> Vec<Cure> {
    let Some(pattern) = skip.pattern.as_ref().filter(|_| victim.contains('\n')) else {
        return Vec::new();
    };
    let plain = if victim.contains('\r') { r"[ \t]" } else { r"[ \t\r]" };
    let cure = |text| Cure::NarrowerSkip(Pattern { text, ..pattern.clone() });
    vec![cure(pattern.text.replace(r"\s", plain)), cure(pattern.text.replace(r"\n", ""))]
}
