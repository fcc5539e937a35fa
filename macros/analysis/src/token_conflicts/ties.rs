//! What can be done about two tokens that match the same text, where neither wins.

use foretoken_core::format::{Id, ModeId};
use foretoken_model::{Grammar, Token};

use super::cures::Cure;
use super::edit::{Change, TokenEdit};
use super::losses::Loss;
use super::openings::Tie;
use super::spelling::Speller;
use super::thefts;
use super::variant::Variant;
use crate::conflict;
use crate::problem::TokenProblem;

/// Each piece of advice builds a few lexers, so only so many ties get any.
const MAX_TIES: usize = 5;
/// Single predicates that are tried for each of the two tokens.
const MAX_GUARDS: usize = 6;

/// What has been tried for all the ties of a grammar.
pub(crate) struct Advice {
    /// One that settles them all.
    pub(crate) cure: Option<Cure>,
    pub(crate) ties: Vec<TieAdvice>,
}

/// What has been tried for a tie.
#[derive(Default)]
pub(crate) struct TieAdvice {
    /// What a `#[priority]` on the first token would cost, and on the second.
    pub(crate) priorities: [Priority; 2],
    /// Edits that let predicates decide, and read the texts that a priority would lose.
    pub(crate) guards: Option<Cure>,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) enum Priority {
    /// The grammar has other errors, or the other token would never be read.
    #[default]
    Untried,
    NoLossFound,
    /// The rules allow this text, but it would be refused.
    Loses(String),
}

impl Advice {
    /// It has an entry in `ties` for each tie among the problems, in order.
    pub(crate) fn new(grammar: &Grammar, problems: &[TokenProblem]) -> Self {
        let ties: Vec<_> = problems.iter().filter_map(TokenProblem::tied_tokens).collect();
        Self { cure: cure_for_all(grammar, problems), ties: advise(grammar, &ties) }
    }

    /// The best first.
    pub(crate) fn into_cures(self) -> Vec<Cure> {
        self.cure.into_iter().chain(self.ties.into_iter().filter_map(|tie| tie.guards)).collect()
    }
}

/// `#[contextual]` on the struct, if no tokens tie then. It picks no winner, so it loses nothing.
fn cure_for_all(grammar: &Grammar, problems: &[TokenProblem]) -> Option<Cure> {
    let edits = vec![TokenEdit::ContextualStruct];
    let settles_all = problems.iter().any(TokenProblem::is_tie)
        && !grammar.contextual
        && !grammar.is_external
        && Variant::new(grammar, None, &edits).is_some_and(|variant| variant.ties() == 0);
    settles_all.then_some(Cure { edits, loss: Loss::Nothing })
}

/// The advice for each of a grammar's ties.
fn advise(grammar: &Grammar, ties: &[[&Token; 2]]) -> Vec<TieAdvice> {
    let advice = |(index, &tie): (usize, &[&Token; 2])| {
        if index >= MAX_TIES {
            return TieAdvice::default();
        }
        // The other ties are settled somehow, so that there is a parser to try.
        let mut others = Vec::new();
        for (other, priority) in ties
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index)
            .map(|(_, other)| other)
            .zip(1..)
        {
            let outsider =
                other.iter().find(|token| tie.iter().all(|inside| inside.span != token.span));
            others
                .extend(outsider.map(|token| {
                    TokenEdit::token(token, Change::Priority(above(ties) + priority))
                }));
        }
        let top = above(ties) + i32::try_from(ties.len()).unwrap_or(0);
        let priorities = [[tie[0], tie[1]], [tie[1], tie[0]]].map(|[winner, loser]| {
            let edits = [&others[..], &[TokenEdit::token(winner, Change::Priority(top))]].concat();
            cost_of_priority(grammar, &edits, [winner, loser]).unwrap_or_default()
        });
        let guards = tie.iter().find_map(|token| guards(grammar, &others, tie, token, &priorities));
        TieAdvice { priorities, guards: guards.map(|edits| Cure { edits, loss: Loss::NoneFound }) }
    };
    ties.iter().enumerate().map(advice).collect()
}

/// The highest priority among the tokens that tie, kept low enough to be added to.
fn above(ties: &[[&Token; 2]]) -> i32 {
    let priorities = ties.as_flattened().iter().filter_map(|token| token.priority);
    priorities.max().unwrap_or(0).clamp(0, i32::MAX / 2)
}

fn cost_of_priority(
    grammar: &Grammar,
    edits: &[TokenEdit],
    [winner, loser]: [&Token; 2],
) -> Option<Priority> {
    let variant = Variant::new(grammar, None, edits)?;
    let parser = variant.parser()?;
    let language = &parser.language;
    let tie = Tie {
        mode: ModeId::new(winner.mode),
        winner: language.declared_as(winner)?,
        loser: language.declared_as(loser)?,
    };
    Some(
        thefts::lost_to(&Speller::new(&parser), &tie)
            .map_or(Priority::NoLossFound, Priority::Loses),
    )
}

/// Predicates before one of the two tokens that settle their tie: one alone, or else one for each choice.
fn guards(
    grammar: &Grammar,
    others: &[TokenEdit],
    tie: [&Token; 2],
    guarded: &Token,
    priorities: &[Priority; 2],
) -> Option<Vec<TokenEdit>> {
    let plain = tie.iter().filter(|token| !token.contextual);
    let contextual: Vec<_> =
        plain.map(|token| TokenEdit::token(token, Change::Contextual)).collect();
    if tie.iter().any(|token| token.is_skip) {
        return None;
    }
    let base = Variant::new(grammar, None, &[others, &contextual].concat())?;
    let parser = base.parser()?;
    let language = &parser.language;
    let terminal = language.declared_as(guarded)?;
    let rival = tie
        .iter()
        .filter_map(|token| language.declared_as(token))
        .find(|&other| other != terminal)?;

    let singles =
        conflict::guards_before(grammar, language.checked, terminal).into_iter().take(MAX_GUARDS);
    let together = conflict::guards_against(grammar, language.checked, terminal, rival);
    let candidates = singles.map(|guard| vec![guard]).chain([together]);
    let mut candidates = candidates.map(|guards| -> Vec<_> {
        contextual.iter().cloned().chain(guards.into_iter().map(TokenEdit::Guard)).collect()
    });
    candidates.find(|edits| {
        let Some(variant) = Variant::new(grammar, None, &[others, edits].concat()) else {
            return false;
        };
        let Some(parser) = variant.parser().filter(|_| variant.ties() == 0 && base.ties() > 0)
        else {
            return false;
        };
        let entries = &parser.language.checked.bnf.entries;
        let is_read = |text| {
            entries.iter().any(|&entry| {
                parser.read(entry, text, &[]).is_some_and(|reading| reading.is_accepted)
            })
        };
        priorities.iter().all(|priority| match priority {
            Priority::Loses(text) => is_read(text),
            _ => true,
        })
    })
}
