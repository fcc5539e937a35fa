//! The edits that might mend a clash. None of them is checked yet.

use std::mem::discriminant;

use foretoken_core::format::{Id, MAX_LOOKAHEAD};
use foretoken_model::{Grammar, Item, Rule, RuleId, Span};

use super::choices::{Choice, ChoiceKind, Surroundings};
use super::clash::Subject;
use super::edit::{Edit, Refactoring, Replacement, apply};
use super::{guards, operators, refactor, widen};
use crate::bnf::{Role, Site, Symbol};
use crate::checked::Checked;
use crate::conflict::examples::Examples;
use crate::names::reachable_rules;
use crate::predict::{Conflict, LookaheadFinder};
use crate::rewrite::{Cycle, Obstacle};

/// Of so many productions of a conflict, each is tried as the one that wins.
const MAX_WINNERS: usize = 3;
/// A conflict between more productions is not settled one winner at a time.
const MAX_RIVALS: usize = 24;

/// The sorts of edit, in the order in which a plan tries them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Operators,
    Recursion,
    Lookahead,
    Rewrite,
    Preference,
    Predicate,
    /// A preference or a predicate for which neither a proof nor a loss was found.
    Guess,
    ByHand,
    /// Edits that refuse some sentence.
    LastResort,
}

/// Edits that are tried together.
pub(super) type Candidate = Vec<Edit>;

/// A choice in the source that a fix may let win.
struct Winner<'a> {
    choice: Choice<'a>,
    /// The first item that its production reads.
    start: Span,
}

pub(super) struct Proposer<'a> {
    /// As it was written.
    grammar: &'a Grammar,
    /// With the edits so far.
    checked: &'a Checked,
    examples: Examples<'a>,
    finder: LookaheadFinder<'a>,
}

impl<'a> Proposer<'a> {
    pub(super) fn new(grammar: &'a Grammar, checked: &'a Checked) -> Self {
        let Checked { bnf, sets, cycles, .. } = checked;
        Self {
            grammar,
            checked,
            examples: Examples::new(bnf, sets),
            finder: LookaheadFinder::new(bnf, sets, cycles),
        }
    }

    pub(super) fn propose(&mut self, stage: Stage, subject: Subject<'_>) -> Vec<Candidate> {
        let rules = self.rules(subject);
        let mut candidates = match (stage, subject) {
            (Stage::ByHand, _) => self.by_hand(subject),
            (Stage::Operators, Subject::Conflict(conflict))
                if !matches!(self.role(conflict), Role::Operators | Role::Rewritten) =>
            {
                Vec::new()
            }
            (Stage::Operators, _) => {
                let mark = |&rule: &RuleId| operators::mark(rule, &self.grammar.rules[rule]);
                vec![rules.iter().flat_map(mark).collect()]
            }
            (Stage::Recursion, Subject::Cycle(cycle))
                if cycle.obstacle.is_none() && !has_infix_recursion(self.checked, cycle) =>
            {
                vec![vec![Edit::Rewrite(rules[0])]]
            }
            // The conflicts within such a loop follow from it, so it is mended before them.
            (
                Stage::Recursion,
                Subject::Cycle(Cycle { obstacle: Some(Obstacle::EmptyLoop(_)), .. }),
            ) => self.by_hand(subject),
            (Stage::Lookahead, Subject::Conflict(conflict)) => {
                match self.finder.fewest_tokens(conflict) {
                    Some(tokens) => vec![vec![Edit::Lookahead(rules[0], tokens)]],
                    None => Vec::new(),
                }
            }
            (Stage::Rewrite, Subject::Conflict(conflict)) => self.rewrites(conflict),
            (Stage::Preference | Stage::Predicate, Subject::Conflict(conflict))
                if conflict.productions.len() > MAX_RIVALS =>
            {
                Vec::new()
            }
            (Stage::Preference, Subject::Conflict(conflict)) => self.preferences(conflict),
            (Stage::Predicate, Subject::Conflict(conflict))
                if !self.is_between_empties(conflict) =>
            {
                self.predicates(conflict)
            }
            (Stage::LastResort, Subject::Conflict(conflict)) => vec![self.levels(conflict)],
            _ => Vec::new(),
        };
        candidates.retain(|candidate| !candidate.is_empty());
        candidates
    }

    fn role(&self, conflict: &Conflict) -> Role {
        self.checked.bnf.nonterminals[conflict.nonterminal].role
    }

    /// No predicate can tell two ways to match nothing apart.
    fn is_between_empties(&self, conflict: &Conflict) -> bool {
        let Checked { bnf, sets, .. } = self.checked;
        conflict
            .productions
            .iter()
            .all(|&index| sets.all_nullable(&bnf.production(conflict.nonterminal, index).symbols))
    }

    fn rules(&self, subject: Subject<'_>) -> Vec<RuleId> {
        let members = match subject {
            Subject::Cycle(cycle) => &cycle.members,
            Subject::Conflict(conflict) => std::slice::from_ref(&conflict.nonterminal),
        };
        let mut rules = Vec::new();
        for &id in members {
            let rule = self.checked.bnf.nonterminals[id].rule;
            if !rules.contains(&rule) {
                rules.push(rule);
            }
        }
        rules
    }

    /// The use after which the conflict's token can come, if some production is empty before that.
    fn follow_origin(&mut self, conflict: &Conflict) -> Option<Site> {
        let Checked { bnf, sets, .. } = self.checked;
        let id = conflict.nonterminal;
        conflict
            .productions
            .iter()
            .find(|&&index| sets.all_nullable(&bnf.production(id, index).symbols))?;
        Some(self.examples.follow_origin(id, conflict.terminals[0])?.0)
    }

    /// `#[rewrite]` on the rule that decides, and then on the rule in which the token comes after that.
    fn rewrites(&mut self, conflict: &Conflict) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        let mut last = None;
        let follower = self.follow_origin(conflict).map_or(conflict.nonterminal, |site| site.head);
        for id in [conflict.nonterminal, follower] {
            let nonterminal = &self.checked.bnf.nonterminals[id];
            if !nonterminal.rewrite && last.replace(nonterminal.rule) != Some(nonterminal.rule) {
                candidates.push(vec![Edit::Rewrite(nonterminal.rule)]);
            }
        }
        candidates
    }

    /// The choices in the source by which the productions of a conflict are taken, those that read a token first.
    fn winners(&self, conflict: &Conflict) -> Vec<Winner<'a>> {
        let Checked { bnf, sets, .. } = self.checked;
        let head = &bnf.nonterminals[conflict.nonterminal];
        let mut rivals = conflict.productions.clone();
        rivals.sort_by_key(|&index| {
            !sets.can_start_with(&head.productions[index].symbols, conflict.terminals[0])
        });
        rivals.truncate(MAX_WINNERS);
        let is_repetition = matches!(head.role, Role::Optional | Role::More | Role::Trailing);
        let mut winners = Vec::new();
        let mut moved = Vec::new();
        for &production in &rivals {
            let production = &head.productions[production];
            let origin = production.origin.span;
            let start = production
                .steps
                .iter()
                .find_map(|step| step.usage())
                .map(|usage| bnf.uses[usage].span);
            let choices = Surroundings::of(self.grammar, origin).choices;
            let written = choices.iter().find(|written| {
                written.span == origin
                    && matches!(written.kind, ChoiceKind::Repeat(_)) == is_repetition
            });
            if let Some(written) = written
                && (start.is_some() || !is_repetition)
            {
                winners.push(Winner { choice: written.clone(), start: start.unwrap_or(origin) });
            }
            // A rewrite moves the choices of groups, lists and other rules into this one.
            if let Some(start) = start
                && (head.rewrite || head.role == Role::Prefix)
            {
                let is_open = |choice: &Choice<'_>| match choice.kind {
                    ChoiceKind::Alternative(alternative) => alternative.span != origin,
                    ChoiceKind::Repeat(_) => true,
                };
                let open =
                    Surroundings::of(self.grammar, start).choices.into_iter().filter(is_open);
                moved.extend(open.take(2).map(|choice| Winner { choice, start }));
            }
        }
        let mut distinct: Vec<Winner<'a>> = Vec::new();
        for winner in winners.into_iter().chain(moved) {
            let key =
                |Winner { choice, .. }: &Winner<'a>| (choice.span, discriminant(&choice.kind));
            if !distinct.iter().any(|known| key(known) == key(&winner)) {
                distinct.push(winner);
            }
        }
        distinct
    }

    /// A preference for each winner, and then the same with `#[lookahead]`, which decides first.
    fn preferences(&self, conflict: &Conflict) -> Vec<Candidate> {
        let rule = self.checked.bnf.nonterminals[conflict.nonterminal].rule;
        let winners = self.winners(conflict);
        let mut candidates = Vec::new();
        for tokens in [None, Some(2), Some(MAX_LOOKAHEAD)] {
            if tokens.is_some() && tokens <= self.grammar.rules[rule].lookahead {
                continue;
            }
            for Winner { choice, .. } in &winners {
                let preference = match choice.kind {
                    ChoiceKind::Alternative(_) => Edit::Prefer(choice.rule, choice.span),
                    ChoiceKind::Repeat(_) => Edit::Greedy(choice.rule, choice.span),
                };
                candidates.push(match tokens {
                    Some(tokens) => vec![Edit::Lookahead(rule, tokens), preference],
                    None => vec![preference],
                });
            }
        }
        candidates
    }

    /// The shortest predicate for each winner, then the next shortest for each, and so on.
    fn predicates(&mut self, conflict: &Conflict) -> Vec<Candidate> {
        let grammar = self.grammar;
        let bnf = &self.checked.bnf;
        let origin = self.follow_origin(conflict);
        let mut lists = Vec::new();
        for Winner { choice, start } in self.winners(conflict) {
            // The parameters of another rule mean nothing here.
            let is_in_scope = |site: &Site| {
                let rule = bnf.nonterminals[site.head].rule;
                rule == choice.rule || grammar.rules[rule].parameters.is_empty()
            };
            let before = origin.filter(is_in_scope).and_then(|site| bnf.span_at(site));
            let follower: Vec<&Item> =
                before.map(|span| Surroundings::of(grammar, span).rest).unwrap_or_default();
            let separator = match choice.kind {
                ChoiceKind::Repeat(list) => list.separator.as_ref(),
                ChoiceKind::Alternative(_) => None,
            };
            let is_separator = separator.is_some_and(|separator| separator.span.holds(start));
            lists.push(guards::propose(grammar, &choice, is_separator, &follower));
        }
        let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
        let of_rank = |rank| lists.iter().filter_map(move |list| list.get(rank));
        (0..longest).flat_map(of_rank).map(|edit: &Edit| vec![edit.clone()]).collect()
    }

    /// A level for each operand that an operator's token comes right after.
    fn levels(&self, conflict: &Conflict) -> Candidate {
        let Checked { bnf, sets, .. } = self.checked;
        let tail = &bnf.nonterminals[conflict.nonterminal];
        let is_rival = |span| {
            conflict.productions.iter().any(|&index| tail.productions[index].origin.span == span)
        };
        let highest = operators::highest_level(&self.grammar.rules[tail.rule], &is_rival);
        let (Some(level), Role::Operators) = (highest, tail.role) else { return Vec::new() };
        let mut edits = Vec::new();
        for (head, production, body) in bnf.productions() {
            for (position, &symbol) in body.symbols.iter().enumerate() {
                let site = Site { head, production, position };
                if matches!(symbol, Symbol::Nonterminal(id) if bnf.nonterminals[id].span == tail.span)
                    && conflict
                        .terminals
                        .iter()
                        .any(|&terminal| sets.can_start_with(bnf.around(site).1, terminal))
                    && let Some(span) = bnf.span_at(site)
                {
                    edits.push(Edit::Level(bnf.nonterminals[head].rule, span, level));
                }
            }
        }
        edits
    }

    /// The ways to write the rule anew that keep its language.
    fn by_hand(&self, subject: Subject<'_>) -> Vec<Candidate> {
        let keeps_language = |edit: &Edit| !matches!(edit, Edit::Replace(_, new) if new.refactoring == Refactoring::SeparatedStrictly);
        self.all_by_hand(subject)
            .into_iter()
            .filter(keeps_language)
            .map(|edit| vec![edit])
            .collect()
    }

    /// The ways to write the rule anew.
    pub(super) fn all_by_hand(&self, subject: Subject<'_>) -> Vec<Edit> {
        let rules = self.rules(subject);
        let first = rules[0];
        let mut edits = vec![
            self.replace(first, Refactoring::Separated, |rule| {
                refactor::separate(rule, Refactoring::Separated)
            }),
            self.replace(first, Refactoring::SeparatedStrictly, |rule| {
                refactor::separate(rule, Refactoring::SeparatedStrictly)
            }),
            self.replace(first, Refactoring::Simplified, refactor::simplify),
        ];
        match subject {
            Subject::Conflict(conflict) => {
                if self.is_between_empties(conflict) {
                    let place = self.checked.bnf.nonterminals[conflict.nonterminal].span;
                    let require = |rule: &mut Rule| refactor::require(rule, place);
                    edits.push(self.replace(first, Refactoring::Simplified, require));
                }
                edits.push(self.replace(first, Refactoring::Factored, refactor::factor_rule));
            }
            Subject::Cycle(cycle) if has_infix_recursion(self.checked, cycle) => {}
            Subject::Cycle(_) => {
                let iterate = |rule: &mut Rule| refactor::iterate(rule, self.grammar, &rules);
                let iterated = |&id| self.replace(id, Refactoring::Iterated, iterate);
                edits.extend(rules.iter().take(MAX_WINNERS).map(iterated));
            }
        }
        edits.into_iter().flatten().collect()
    }

    /// The ways to do without a predicate by accepting more, as C's compilers do before an `=`.
    pub(super) fn widened(&self, subject: Subject<'_>) -> impl Iterator<Item = Edit> + use<> {
        let id = self.rules(subject)[0];
        let as_operator = |rule: &mut Rule| widen::to_operator(rule, self.grammar);
        let as_common_start = |rule: &mut Rule| widen::to_common_start(rule, self.grammar);
        let operator = self.replace(id, Refactoring::WidenedToOperator, as_operator);
        operator.into_iter().chain(self.replace(id, Refactoring::Widened, as_common_start))
    }

    /// A rule in a new form, if `change` says that it has changed it.
    fn replace(
        &self,
        id: RuleId,
        refactoring: Refactoring,
        change: impl Fn(&mut Rule) -> bool,
    ) -> Option<Edit> {
        let grammar = self.grammar;
        let mut rule = grammar.rules[id].clone();
        change(&mut rule).then_some(())?;
        let mut replacement = Box::new(Replacement { refactoring, rule, removed: Vec::new() });
        if refactoring == Refactoring::Iterated {
            // A rule that was unused already stays, and so must those that it calls.
            let was_used = reachable_rules(grammar, &|id| grammar.rules[id].is_entry);
            let is_kept = |id: RuleId| grammar.rules[id].is_entry || !was_used[id];
            let fixed = apply(grammar, &[&Edit::Replace(id, replacement.clone())]);
            let is_used = reachable_rules(&fixed, &is_kept);
            replacement.removed = RuleId::up_to(is_used.len()).filter(|&id| !is_used[id]).collect();
        }
        Some(Edit::Replace(id, replacement))
    }
}

/// Whether a production of a cycle both starts and ends in it, as `e "+" e` does. To rewrite
/// that and prefer one reading would put all its operators on one level.
pub(crate) fn has_infix_recursion(checked: &Checked, cycle: &Cycle) -> bool {
    cycle.edges.iter().any(|&edge| {
        matches!(checked.bnf.around(edge).1.last(), Some(Symbol::Nonterminal(last)) if cycle.members.contains(last) && checked.bnf.nonterminals[*last].role == Role::Rule)
    })
}
