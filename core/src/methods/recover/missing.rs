//! The edit that lets a `#[recover]` value stand for what is missing, where another would remove more.
//!
//! In `(a ==, b ==, c)`, one removal makes a sentence, `(a == c)`, while the missing values are two
//! errors. But by giving `value` a stand-in, the author has said that it may be missing.

use super::closing::Closing;
use super::edit::{DryRun, Edit, Removal, undo_modes};
use crate::format::{Spelling, Structure};
use crate::lexer::Lexeme;
use crate::step::Halt;

/// The most tokens that are invented for one missing piece.
const MAX_INVENTED: usize = 8;
/// The most tokens that are invented to find the rule around it.
const MAX_CLOSERS: usize = 64;
/// The tokens that must fit after the error, and the most that are asked for.
const ENOUGH: usize = 3;
const PLENTY: usize = 32;
/// The most tokens that one search may try.
const EFFORT: usize = 256;

struct Search {
    /// The offset up to which the parse must go on.
    goal: usize,
    effort: usize,
}

/// The edit at the error, if it removes less than the text up to the offset `goal`, and the parse then
/// gets past that with no other kind of edit.
pub(super) fn stand_in(site: &DryRun<'_>, goal: usize) -> Option<Edit> {
    if !has_stand_ins(site.notes.structure) {
        return None;
    }
    let mut search = Search { goal, effort: EFFORT };
    search.fill(site, 0).or_else(|| {
        // One wrong token may stand where the piece should.
        let removal = Removal::Tokens(1);
        let mut run = site.clone();
        run.remove(&removal);
        undo_modes(&mut run.reader.source.place, &site.reader.source.place);
        let edit = (run.offset() < goal).then(|| search.fill(&run, 0)).flatten()?;
        let start = site.peek().start;
        let inserted = edit.inserted.iter().map(|token| Lexeme::invented(token.terminal, start));
        Some(Edit { removal, inserted: inserted.collect(), ..edit })
    })
}

fn has_stand_ins(structure: &Structure) -> bool {
    structure.shapes.iter().any(|shape| shape.recovery.stand_in().is_some())
}

/// Whether the rule ends with the edit. If it went on, its stand-in would swallow sound text.
fn ends_before_next(site: &DryRun<'_>, edit: &Edit, edited: &DryRun<'_>) -> bool {
    let mut closing = Closing::new(&site.reader, site.notes.structure);
    edit.inserted.iter().for_each(|token| closing.invent(token.terminal));
    closing.invent(edited.peek().terminal);
    core::iter::from_fn(|| closing.next_rule(0)).any(|rule| rule.closers == edit.inserted.len())
}

impl Search {
    /// `fitted` is how many tokens have fitted since the first error.
    fn fill(&mut self, site: &DryRun<'_>, fitted: usize) -> Option<Edit> {
        let mut closing = Closing::new(&site.reader, site.notes.structure);
        let rule =
            core::iter::from_fn(|| closing.next_rule(MAX_CLOSERS)).find(|rule| rule.closers > 0)?;
        let start = site.peek().start;
        let mut edit = Edit::removing(site.notes.position, Removal::Tokens(0));
        let mut run = site.clone();
        let mut is_broken = false;
        for count in 1..=rule.closers.min(MAX_INVENTED) {
            let token = Lexeme::invented(run.closer()?, start);
            run.insert(token).then_some(())?;
            edit.inserted.push(token);
            // A closing bracket or a `;` only completes the rule, which then has its own value.
            is_broken |= run.reader.machine.tables.terminals[token.terminal].spelling
                == Spelling::Pattern
                || (rule.is_missing && count == rule.closers);
            let ends_rule = || match count == rule.closers {
                true => ends_before_next(site, &edit, &run),
                false => run.clone().closer() == Some(run.peek().terminal),
            };
            if is_broken && ends_rule() && self.goes_on(run.clone(), fitted) {
                return Some(edit);
            }
        }
        None
    }

    fn goes_on(&mut self, mut run: DryRun<'_>, fitted_before: usize) -> bool {
        for fitted in fitted_before..PLENTY {
            if fitted >= ENOUGH && run.offset() > self.goal {
                break;
            }
            let Some(effort) = self.effort.checked_sub(1) else { return false };
            self.effort = effort;
            let site = run.clone();
            match run.step() {
                Ok(_) => {}
                Err((Halt::Refused, _)) => {
                    return fitted > fitted_before && self.fill(&site, fitted).is_some();
                }
                Err((halt, _)) => return halt == Halt::Accepted,
            }
        }
        true
    }
}
