//! The first lines and the places of a conflict's message. Like the rest, they
//! speak only of what the user wrote.

use foretoken_core::format::{Id, TerminalId};
use foretoken_model::diagnostic::{Diagnostic, EvidenceId};
use foretoken_model::{Span, limits, shorten};

use super::rules::{empty_operator, empty_repetition, never_ends, never_taken, rule_problem};
use super::{Narrator, list};
use crate::bnf::{Role, Site, Symbol};
use crate::conflict::{Evidence, Findings, Kind, apply};
use crate::predict::Shadowed;
use crate::rewrite::{Cycle, Obstacle};

impl Narrator<'_> {
    /// Words what was found, and returns the evidence that the diagnostics refer to.
    pub(crate) fn findings(
        &self,
        findings: &Findings,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<Evidence> {
        for problem in &findings.problems {
            diagnostics.push(rule_problem(problem));
        }
        for shadowed in &findings.shadowed {
            diagnostics.push(self.shadowed(shadowed));
        }
        if findings.has_summary {
            diagnostics.push(self.summary(&findings.plan));
        }
        let mut all_evidence = Vec::new();
        let edits = findings.plan.edits();
        let fixed = (!edits.is_empty()).then(|| apply(self.grammar, &edits));
        for finding in &findings.causes {
            let mut error = match (&finding.cycle, &finding.evidence) {
                (Some(cycle @ Cycle { obstacle: Some(Obstacle::EmptyLoop(_)), .. }), _) => {
                    self.empty_loop(cycle)
                }
                (Some(cycle), evidence) => self.left_recursion(cycle, evidence.as_ref()),
                (None, Some(evidence)) => self.conflict(evidence),
                (None, None) => continue,
            };
            if let Some((other, _)) = error.related
                && (finding.is_brief || other.holds(error.span) || error.span.holds(other))
            {
                error.related = None;
            }
            if let Some(evidence) = &finding.evidence {
                if !finding.is_brief {
                    error.notes.append(&mut self.evidence(evidence));
                }
                if findings.exhausted.is_some_and(|first| first <= evidence.nonterminal) {
                    error.notes.push(format!(
                        "#[lookahead] had used up its {} steps, so more tokens may yet decide this",
                        limits::LOOKAHEAD_STEPS
                    ));
                }
                let undecided = &self.bnf.nonterminals[evidence.nonterminal];
                if self
                    .bnf
                    .nonterminals
                    .iter()
                    .any(|other| other.outgrew_rewrite && other.rule == undecided.rule)
                {
                    let rule = self.owner(evidence.nonterminal);
                    error.notes.push(format!(
                        "#[rewrite] gave up on `{rule}` at its limit of {} repeated expansions or {} new alternatives",
                        limits::REWRITE_EXPANSIONS,
                        limits::REWRITE_ALTERNATIVES
                    ));
                }
                error.conflict = Some(EvidenceId::new(all_evidence.len()));
                all_evidence.push(evidence.clone());
            }
            error.notes.extend(self.advice(finding, fixed.as_ref().unwrap_or(self.grammar)));
            diagnostics.push(error);
        }
        if let Some(last) = diagnostics.last_mut()
            && findings.unshown > 0
        {
            last.notes.push(format!(
                "{} more conflicts will be shown when these are mended",
                findings.unshown
            ));
        }
        all_evidence
    }

    fn conflict(&self, conflict: &Evidence) -> Diagnostic {
        let nonterminal = &self.bnf.nonterminals[conflict.nonterminal];
        let origin =
            |side: usize| &nonterminal.productions[conflict.readings[side].production].origin;
        let first = origin(0);
        let second = origin(1);
        let tokens = self.tokens(conflict);
        let token = self.token(conflict.terminals[0]);
        let name = shorten(&nonterminal.name);
        let rule = self.owner(conflict.nonterminal);
        let is_repetition =
            matches!(nonterminal.role, Role::Optional | Role::More | Role::Trailing);
        let error =
            |span, what: String| Diagnostic::error(span, format!("`{rule}` is not LL(1): {what}"));

        if conflict.kind == Kind::BothEmpty && is_repetition {
            return error(
                nonterminal.span,
                format!(
                    "`{name}` has two ways to match nothing, since `{}` can be empty by itself",
                    shorten(&first.text)
                ),
            );
        }
        if conflict.kind != Kind::FirstFollow {
            let (what, other) = match conflict.kind {
                Kind::BothEmpty => (
                    "two alternatives can match nothing".to_string(),
                    "can match nothing".to_string(),
                ),
                _ => (
                    format!("two alternatives can start with {tokens} (FIRST/FIRST conflict)"),
                    format!("can start with {token}"),
                ),
            };
            if first.span == second.span {
                let what = format!(
                    "`{}` can go on with {tokens} in two ways (FIRST/FIRST conflict)",
                    shorten(&first.text)
                );
                return error(first.span, what);
            }
            return error(first.span.max(second.span), what).related(
                first.span.min(second.span),
                format!("this is the other alternative that {other}"),
            );
        }

        let taker = if self.starts_with_lookahead(conflict, 0) { first } else { second };
        let text = shorten(&taker.text);
        let what = match nonterminal.role {
            Role::Optional => {
                format!("`{name}` can start with {tokens}, which can also come after it")
            }
            Role::More | Role::Trailing => {
                format!("`{name}` can go on with {tokens}, which can also come after it")
            }
            Role::Operators => format!(
                "the operator in `{text}` starts with {tokens}, which can also come after `{name}`"
            ),
            Role::Rewritten => {
                format!("`{text}` can go on with {tokens}, which can also come after `{name}`")
            }
            _ => format!(
                "`{text}` can start with {tokens}, which can also come after an empty `{name}`"
            ),
        };
        let error = error(taker.span, format!("{what} (FIRST/FOLLOW conflict)"));
        match conflict.follow.as_ref().map(|follow| self.follow_span(follow.0)) {
            Some(span) => {
                error.related(span, format!("this is where {token} can come after `{name}`"))
            }
            None => error,
        }
    }

    fn left_recursion(&self, cycle: &Cycle, conflict: Option<&Evidence>) -> Diagnostic {
        let start = match cycle.obstacle {
            Some(Obstacle::Hidden(edge)) => edge,
            _ => {
                let first = cycle.edges.iter().min_by_key(|&&edge| self.origin_span(edge));
                *first.unwrap_or(&cycle.edges[0])
            }
        };
        let path = self.shortest_cycle(cycle, start);
        let rule = self.owner(start.head);
        let mut names = self.rule_names(&path.iter().map(|edge| edge.head).collect::<Vec<_>>());
        let sort = match (start.position, names.len()) {
            (1.., _) => "hidden left recursion",
            (_, 2..) => "indirect left recursion",
            _ => "left recursion",
        };
        let mut error = Diagnostic::error(
            self.origin_span(start),
            format!("`{rule}` is not LL(1): it can start with itself ({sort})"),
        );
        if let [first, _, ..] = &names[..] {
            names.push(first.clone());
            error = error
                .note(format!("each rule here can start with the next: {}", self.chain(names)));
        }
        if start.position > 0 {
            let before: Vec<_> = self
                .bnf
                .around(start)
                .0
                .iter()
                .map(|&symbol| format!("`{}`", self.symbol(symbol)))
                .collect();
            error = error.note(format!(
                "{} can match nothing, which hides the recursion",
                list(&before, "and")
            ));
        }

        if let Some(&back) = path.last()
            && self.origin_span(back) != error.span
        {
            return error.related(self.origin_span(back), format!("this leads back to `{rule}`"));
        }
        let Some(conflict) = conflict else { return error };
        for reading in &conflict.readings {
            let way_out = self.bnf.production(conflict.nonterminal, reading.production).origin.span;
            if way_out != error.span {
                return error.related(
                    way_out,
                    format!("this also fits with {} next", self.token(conflict.terminals[0])),
                );
            }
        }
        error
    }

    /// The edges of a shortest way from `start` round to its head.
    fn shortest_cycle(&self, cycle: &Cycle, start: Site) -> Vec<Site> {
        let target =
            |edge: &Site| self.bnf.production(edge.head, edge.production).symbols[edge.position];
        let mut reached = vec![(start, None)];
        let mut is_reached = vec![false; self.bnf.nonterminals.len()];
        let mut index = 0;
        while let Some(&(last, _)) = reached.get(index)
            && let Symbol::Nonterminal(head) = target(&last)
            && head != start.head
        {
            if !std::mem::replace(&mut is_reached[head], true) {
                let start_of = |head| cycle.edges.partition_point(|edge| edge.head.index() < head);
                for &edge in &cycle.edges[start_of(head.index())..start_of(head.index() + 1)] {
                    reached.push((edge, Some(index)));
                }
            }
            index += 1;
        }
        let mut path = Vec::new();
        let mut step = reached.get(index);
        while let Some(&(edge, before)) = step {
            path.push(edge);
            step = before.map(|index| &reached[index]);
        }
        path.reverse();
        path
    }

    /// A use, and with it the item after it.
    fn follow_span(&self, site: Site) -> Span {
        let head = &self.bnf.nonterminals[site.head];
        let production = self.bnf.production(site.head, site.production);
        let span_at = |position| self.bnf.span_at(Site { position, ..site });
        let within = production.origin.span;
        match (span_at(site.position), span_at(site.position + 1)) {
            _ if matches!(head.role, Role::List | Role::More | Role::Trailing) => head.span,
            (Some(used), Some(next))
                if within.first <= used.first && used < next && next.last <= within.last =>
            {
                Span { first: used.first, last: next.last }
            }
            _ => within,
        }
    }

    fn empty_loop(&self, cycle: &Cycle) -> Diagnostic {
        let edge = cycle.edges[0];
        let helper = &self.bnf.nonterminals[edge.head];
        let origin = &self.bnf.production(edge.head, edge.production).origin;
        if helper.role == Role::Operators {
            return empty_operator(&origin.text, origin.span);
        }
        empty_repetition(&helper.name, &origin.text, helper.span)
    }

    fn shadowed(&self, shadowed: &Shadowed) -> Diagnostic {
        let nonterminal = &self.bnf.nonterminals[shadowed.nonterminal];
        let rule = self.owner(shadowed.nonterminal);
        let token = self.token(shadowed.terminal);
        let origin = &nonterminal.productions[shadowed.production].origin;
        match nonterminal.role {
            Role::Optional | Role::More | Role::Trailing if shadowed.production == 1 => {
                never_ends(&rule, &nonterminal.name, &token, nonterminal.span, shadowed.preference)
            }
            _ => never_taken(&rule, &origin.text, &token, origin.span, shadowed.preference),
        }
    }

    fn origin_span(&self, site: Site) -> Span {
        self.bnf.production(site.head, site.production).origin.span
    }

    fn starts_with_lookahead(&self, conflict: &Evidence, reading: usize) -> bool {
        self.sets
            .first_of(
                &self
                    .bnf
                    .production(conflict.nonterminal, conflict.readings[reading].production)
                    .symbols,
            )
            .contains(conflict.terminals[0])
    }

    fn tokens(&self, conflict: &Evidence) -> String {
        let terminals = conflict.terminals.iter().filter(|&&terminal| terminal != TerminalId::END);
        let tokens: Vec<String> = terminals.map(|&terminal| self.token(terminal)).collect();
        list(&tokens, "or")
    }
}
