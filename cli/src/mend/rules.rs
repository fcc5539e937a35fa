//! Choosing the fixes for the conflicts between the alternatives of one block.
//!
//! The macro plans for the one grammar that it sees, but with `#[cfg]` the same text is several
//! grammars. So each [dialect](super::dialects) gets its own plan, and a rule is changed only in ways on
//! which all the dialects that have it agree.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_analysis::conflict::{Edit, Fix, FixPlan, Standard, Verdict, apply, vet};
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{Grammar, Name};
use foretoken_analysis::{analyze, caution};

use super::Caution;
use super::dialects::Dialect;
use super::patch::{self, Owner, Splice};
use crate::source::GrammarSource;

/// What is to be done to a block.
#[derive(Default)]
pub struct Mending {
    pub dialects: Vec<Mended>,
    /// The names of the rules on which the dialects do not agree.
    pub left_alone: BTreeSet<String>,
}

/// One dialect, with its fixes.
pub struct Mended {
    pub dialect: Dialect,
    /// The grammar that the new text must be.
    pub fixed: Grammar,
    pub splices: Vec<Splice>,
    plan: FixPlan,
    fixes: Vec<Fix>,
}

impl Mending {
    pub fn new(dialects: Vec<Dialect>, standard: Standard) -> Self {
        let unmended = |dialect: Dialect| Mended {
            plan: analyze(&dialect.source.model).plan,
            fixed: dialect.source.model.clone(),
            dialect,
            splices: Vec::new(),
            fixes: Vec::new(),
        };
        let dialects = dialects.into_iter().filter(Dialect::has_rules).map(unmended).collect();
        let mut mending = Self { dialects, left_alone: BTreeSet::new() };
        let mut barred = BTreeSet::new();
        loop {
            mending.choose(standard, &barred);
            let disputed = mending.disputed();
            if disputed.is_empty() {
                return mending;
            }
            for (owner, name) in disputed {
                barred.insert(owner);
                mending.left_alone.insert(name);
            }
        }
    }

    fn choose(&mut self, standard: Standard, barred: &BTreeSet<Owner>) {
        for Mended { dialect: Dialect { source, .. }, plan, fixes, .. } in &mut self.dialects {
            let is_allowed = |edit: &Edit| {
                !is_in_shared_rule(source, edit)
                    && !barred.contains(&Owner::of(source, edit.rule()))
            };
            *fixes = plan.fixes(|fix| fix.meets(standard) && fix.edits.iter().all(is_allowed));
        }
        let attributes = self.attributes();
        for mended in &mut self.dialects {
            let source = &mended.dialect.source;
            let mut fixes = std::mem::take(&mut mended.fixes);
            fixes.extend(missing_attributes(source, &fixes, &attributes));
            mended.fixes = vet(&source.model, fixes, standard);
            let edits = Fix::edits_of(&mended.fixes);
            mended.fixed = apply(&source.model, &edits);
            mended.splices = patch::splices(source, &edits, &mended.fixed);
        }
    }

    /// What any dialect wants before each rule, or before the struct.
    fn attributes(&self) -> BTreeMap<Owner, Attributes> {
        let mut all = BTreeMap::<Owner, Attributes>::new();
        for Mended { dialect, fixes, .. } in &self.dialects {
            for edit in Fix::edits_of(fixes) {
                all.entry(Owner::of(&dialect.source, edit.rule())).or_default().add(edit);
            }
        }
        all
    }

    /// The rules, with their names, in which one dialect makes a splice that another sees and does not make.
    fn disputed(&self) -> BTreeMap<Owner, String> {
        let all: BTreeSet<&Splice> =
            self.dialects.iter().flat_map(|mended| &mended.splices).collect();
        let mut disputed = BTreeMap::new();
        for Mended { dialect: Dialect { source, .. }, splices, .. } in &self.dialects {
            let places = patch::places(source);
            for splice in all.iter().filter(|splice| !splices.contains(splice)) {
                if places.contains(&splice.subject) {
                    disputed.insert(splice.owner, splice.owner.name(source).to_string());
                }
            }
        }
        disputed
    }
}

impl Mended {
    /// A warning for each fix that its author should check.
    pub fn cautions(&self) -> impl Iterator<Item = Caution> {
        let source = &self.dialect.source;
        self.fixes.iter().filter_map(|fix| {
            let caution = caution(fix)?;
            let edit = fix.edits.last()?;
            let title = format!("{}: {}", describe(&source.model, edit), caution.kind);
            let span = edit.span().unwrap_or(owner(&source.model, edit).span);
            let warning = Diagnostic { notes: caution.notes, ..Diagnostic::warning(span, title) };
            Some(Caution::new(source, &warning))
        })
    }
}

/// Such as "`stmt` gets #[greedy]".
pub fn describe(grammar: &Grammar, edit: &Edit) -> String {
    let what = match edit {
        Edit::Operator(..) => "levels".to_string(),
        Edit::Prefer(..) => "#[prefer]".to_string(),
        Edit::Greedy(..) => "#[greedy]".to_string(),
        Edit::Guard(_, guard) => format!("`{}`", guard.predicate),
        Edit::Lookahead(_, tokens) => format!("#[lookahead({tokens})]"),
        _ => "#[rewrite]".to_string(),
    };
    format!("`{}` gets {what}", owner(grammar, edit).text)
}

/// The name of the rule or the struct that an edit changes.
fn owner<'a>(grammar: &'a Grammar, edit: &Edit) -> &'a Name {
    edit.rule().map_or(&grammar.name, |rule| &grammar.rules[rule].name)
}

/// Other grammars may use such a rule too, and the edit was not checked with them.
fn is_in_shared_rule(source: &GrammarSource, edit: &Edit) -> bool {
    let place = source.block.as_ref().zip(edit.rule());
    place.is_some_and(|(block, rule)| block.syntax.rules[rule].is_shared)
}

#[derive(Default)]
struct Attributes {
    rewrite: bool,
    lookahead: Option<usize>,
}

impl Attributes {
    fn add(&mut self, edit: &Edit) {
        match *edit {
            Edit::RewriteAll | Edit::Rewrite(_) => self.rewrite = true,
            Edit::Lookahead(_, tokens) => self.lookahead = self.lookahead.max(Some(tokens)),
            _ => {}
        }
    }
}

/// The attributes that other dialects want, and that this one then has too.
fn missing_attributes(
    source: &GrammarSource,
    fixes: &[Fix],
    wanted: &BTreeMap<Owner, Attributes>,
) -> Vec<Fix> {
    let mut missing = Vec::new();
    let rules = source.model.indexed_rules().map(|(id, _)| Some(id));
    for rule in rules.chain([None]) {
        let Some(wanted) = wanted.get(&Owner::of(source, rule)) else { continue };
        let mut planned = Attributes::default();
        let edits = Fix::edits_of(fixes).into_iter();
        edits.filter(|edit| edit.rule() == rule).for_each(|edit| planned.add(edit));
        if wanted.rewrite && !planned.rewrite {
            missing.push(rule.map_or(Edit::RewriteAll, Edit::Rewrite));
        }
        if wanted.lookahead > planned.lookahead {
            missing.extend(rule.zip(wanted.lookahead).map(|(rule, k)| Edit::Lookahead(rule, k)));
        }
    }
    missing.into_iter().map(|edit| Fix::new(vec![edit], Verdict::Guess)).collect()
}
