//! The fixes for a grammar's conflicts, each with what is known of it.

use foretoken_core::format::TerminalId;

use super::edit::Edit;

/// Some edits that remove a conflict together.
#[derive(Clone, Debug)]
pub struct Fix {
    /// The edits.
    pub edits: Vec<Edit>,
    /// What they do to the inputs.
    pub verdict: Verdict,
    /// Whether it has a predicate that reads nested text, which the parser then reads again.
    pub reads_again: bool,
}

/// What a fix does to the inputs of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is proved to keep every input.
    Proved,
    /// The same, but where an input has two readings, it picks one.
    ProvedChoice,
    /// No input was found that it refuses, and no proof that there is none.
    Guess,
    /// It refuses this sentence of the grammar as written.
    Loses(Vec<TerminalId>),
}

/// How sure a fix must be for a tool to make it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// It must be proved to keep every input.
    Proved,
    /// It must not be known to lose one.
    Guessed,
}

impl Fix {
    /// A fix with no predicate that reads nested text.
    pub fn new(edits: Vec<Edit>, verdict: Verdict) -> Self {
        Self { edits, verdict, reads_again: false }
    }

    /// The edits of some fixes, in order.
    pub fn edits_of<'a>(fixes: impl IntoIterator<Item = &'a Self>) -> Vec<&'a Edit> {
        fixes.into_iter().flat_map(|fix| &fix.edits).collect()
    }

    /// A sentence that it refuses, if one was found.
    pub fn loss(&self) -> Option<&[TerminalId]> {
        match &self.verdict {
            Verdict::Loses(sentence) => Some(sentence),
            _ => None,
        }
    }

    /// Whether a tool may make it. A rule written anew needs new actions, and a level is there
    /// to refuse some operands, so those are always left to the author.
    pub fn meets(&self, standard: Standard) -> bool {
        let is_by_hand = |edit: &Edit| matches!(edit, Edit::Replace(..) | Edit::Level(..));
        let is_sure_enough = match self.verdict {
            Verdict::Proved | Verdict::ProvedChoice => true,
            Verdict::Guess => standard == Standard::Guessed,
            Verdict::Loses(_) => false,
        };
        is_sure_enough && !self.edits.iter().any(is_by_hand)
    }

    /// Whether it is only `#[rewrite]` and `#[lookahead]`, and keeps every input with its reading.
    pub fn is_routine(&self) -> bool {
        self.verdict == Verdict::Proved && self.edits.iter().all(Edit::is_attribute)
    }

    /// Whether it has the same sorts of edit as another fix of its plan, at the same places.
    pub(super) fn is_same(&self, other: &Self) -> bool {
        let key = |edit: &Edit| (std::mem::discriminant(edit), edit.rule(), edit.span());
        self.edits.iter().map(key).eq(other.edits.iter().map(key))
    }
}

/// What can be done about one cause of conflicts.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// Its share of the plan for the whole grammar. It is empty if none was found.
    pub planned: Vec<Fix>,
    /// Other ways, each of which mends it alone.
    pub others: Vec<Fix>,
}

impl Advice {
    /// The edits of the plan.
    pub fn edits(&self) -> Vec<&Edit> {
        Fix::edits_of(&self.planned)
    }

    /// Whether the plan mends it with fixes that a tool may make.
    pub fn meets(&self, standard: Standard) -> bool {
        !self.planned.is_empty() && self.planned.iter().all(|fix| fix.meets(standard))
    }

    /// Whether [routine](Fix::is_routine) fixes mend it.
    pub fn is_routine(&self) -> bool {
        !self.planned.is_empty() && self.planned.iter().all(Fix::is_routine)
    }
}

/// One plan for all the conflicts of a grammar. With its edits, only those remain that have no fix.
#[derive(Clone, Debug, Default)]
pub struct FixPlan {
    /// For each cause of conflicts, in source order.
    pub advice: Vec<Advice>,
}

impl FixPlan {
    /// All its edits. Some come more than once.
    pub fn edits(&self) -> Vec<&Edit> {
        self.advice.iter().flat_map(Advice::edits).collect()
    }

    /// The fixes that pass a test, and come after none of their cause that fails it.
    /// They were checked with the whole plan, so [`vet`](super::vet) them before they are made alone.
    pub fn fixes(&self, is_wanted: impl Fn(&Fix) -> bool) -> Vec<Fix> {
        let mut fixes: Vec<Fix> = Vec::new();
        for advice in &self.advice {
            for fix in advice.planned.iter().take_while(|fix| is_wanted(fix)) {
                if !fixes.iter().any(|other| other.is_same(fix)) {
                    fixes.push(fix.clone());
                }
            }
        }
        fixes
    }
}
