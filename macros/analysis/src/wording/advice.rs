//! The last lines of a conflict's message: its fixes, or why it has none.

use foretoken_core::format::MAX_LOOKAHEAD;
use foretoken_model::{Alternative, Grammar, Rule, RuleId, limits, shorten};

use super::{Narrator, whole_list};
use crate::bnf::Role;
use crate::conflict::{Edit, Finding, Fix, Refactoring, Replacement, Verdict, apply};
use crate::rewrite::Obstacle;

/// A longer rule is shown with an alternative on each line.
const LINE_WIDTH: usize = 70;
/// Of the alternatives that get a preference, so many are shown.
const MAX_PREFERENCES_SHOWN: usize = 3;

/// The kinds of fix. The macro's help and `foretoken fix` both use these words.
pub(super) const PROVED: &str = "proved to keep every input";
pub(super) const ROUTINE: &str = "proved to keep every input, action and tree";
pub(super) const GUESS: &str = "a guess, though no input was found that it refuses";
const GUESSED_LEVELS: &str = "a guess from the usual meanings of the signs";
pub(super) const PICKS_READING: &str =
    "check that it picks the reading that you mean, where an input has two";
const READS_AGAIN: &str = "the parser then reads nested text twice, which takes time";

/// What a tool says of a fix that it has made.
pub struct Caution {
    /// The kind of fix.
    pub kind: &'static str,
    /// What its author should check, a line each.
    pub notes: Vec<String>,
}

/// Returns `None` if there is nothing to check.
pub fn caution(fix: &Fix) -> Option<Caution> {
    let (kind, checks) = match fix.verdict {
        _ if fix.edits.iter().any(|edit| matches!(edit, Edit::Operator(..))) => (
            GUESSED_LEVELS,
            vec![
                "check the level and the direction of each operator; a higher level binds tighter",
            ],
        ),
        Verdict::Proved | Verdict::Loses(_) => return None,
        Verdict::ProvedChoice => (PROVED, vec![PICKS_READING]),
        Verdict::Guess => (
            GUESS,
            vec![
                "check it on inputs that start like one reading and go on as the other",
                PICKS_READING,
            ],
        ),
    };
    let checks = checks.into_iter().map(|check| format!("help: {check}"));
    let notes =
        fix.reads_again.then(|| READS_AGAIN.to_string()).into_iter().chain(checks).collect();
    Some(Caution { kind, notes })
}

impl Narrator<'_> {
    /// `fixed` is the grammar with the whole plan.
    pub(super) fn advice(&self, finding: &Finding, fixed: &Grammar) -> Vec<String> {
        if finding.advice.planned.is_empty() {
            return self.no_fix(finding);
        }
        let mut lines = self.fixes("help:", &finding.advice.planned, fixed);
        for other in &finding.advice.others {
            let fixed = apply(self.grammar, &other.edits.iter().collect::<Vec<_>>());
            lines.extend(self.fixes("help: or", std::slice::from_ref(other), &fixed));
        }
        lines
    }

    fn rule_name(&self, rule: RuleId) -> String {
        format!("`{}`", self.grammar.rules[rule].name.text)
    }

    /// Such as "#[rewrite] on `a` and `b`", for each attribute of rules among some edits.
    pub(super) fn attributes(&self, edits: &[&Edit]) -> Vec<String> {
        let mut phrases: Vec<(String, Vec<String>)> = Vec::new();
        for tokens in 1..=MAX_LOOKAHEAD {
            let mut names = Vec::new();
            for edit in edits {
                let name = match **edit {
                    Edit::RewriteAll if tokens == 1 => "the struct".to_string(),
                    Edit::Rewrite(rule) if tokens == 1 => self.rule_name(rule),
                    Edit::Lookahead(rule, asked) if asked == tokens => self.rule_name(rule),
                    _ => continue,
                };
                if !names.contains(&name) {
                    names.push(name);
                }
            }
            let attribute = if tokens == 1 {
                "#[rewrite]".to_string()
            } else {
                format!("#[lookahead({tokens})]")
            };
            match phrases.last_mut() {
                Some((earlier, same)) if *same == names => {
                    *earlier = format!("{earlier} and {attribute}")
                }
                _ if names.is_empty() => {}
                _ => phrases.push((attribute, names)),
            }
        }
        phrases
            .iter()
            .map(|(attributes, names)| format!("{attributes} on {}", whole_list(names, "and")))
            .collect()
    }

    /// One help for some fixes that go together, with the rules as they then are.
    fn fixes(&self, lead: &str, fixes: &[Fix], fixed: &Grammar) -> Vec<String> {
        let edits = Fix::edits_of(fixes);
        let attributes = self.attributes(&edits);
        let mut steps = Vec::new();
        let mut remarks = vec![self.kind(fixes)];
        match edits[0] {
            _ if attributes.is_empty() => {}
            Edit::Lookahead(_, tokens)
                if attributes.len() == 1 && edits.iter().all(|edit| edit.is_attribute()) =>
            {
                let count = ["two", "three", "four"][tokens - 2];
                steps.push(format!("{count} tokens decide it: put {}", attributes[0]));
            }
            _ => steps.push(format!("put {}", attributes.join(" and "))),
        }
        for edit in &edits {
            let (step, remark) = match edit {
                Edit::RewriteAll | Edit::Rewrite(_) | Edit::Lookahead(..) => continue,
                Edit::Operator(..) => (
                    "say how the operators group".to_string(),
                    Some("a higher level binds tighter"),
                ),
                Edit::Prefer(..) | Edit::Greedy(..) => ("pick one reading".to_string(), None),
                Edit::Guard(..) => ("let a predicate decide".to_string(), None),
                Edit::Level(..) => {
                    ("keep the loose operators out of the operand".to_string(), None)
                }
                Edit::Replace(_, replacement) => self.replacement(replacement),
            };
            if !steps.contains(&step) {
                steps.push(step);
            }
            remarks.extend(remark.map(String::from).filter(|remark| !remarks.contains(remark)));
        }
        if fixes.iter().any(|fix| fix.reads_again) {
            remarks.push(READS_AGAIN.to_string());
        }
        let rules = changed_rules(&edits, fixed);
        let colon = if rules.is_empty() { "" } else { ":" };
        let help = format!("{lead} {}; {}{colon}", steps.join(", and "), remarks.join("; "));
        [help].into_iter().chain(rules.iter().map(|line| format!("    {line}"))).collect()
    }

    /// What is known of some fixes that go together, by the least sure of them.
    fn kind(&self, fixes: &[Fix]) -> String {
        let edits = Fix::edits_of(fixes);
        let has = |is_sort: fn(&Edit) -> bool| edits.iter().copied().any(is_sort);
        if let Some(sentence) = fixes.iter().find_map(Fix::loss) {
            return format!("this refuses {}", self.input(sentence));
        }
        let words = if has(|edit| matches!(edit, Edit::Level(..))) {
            "this can change which inputs parse"
        } else if has(|edit| matches!(edit, Edit::Replace(..))) {
            "an edit to make by hand"
        } else if has(|edit| matches!(edit, Edit::Operator(..))) {
            GUESSED_LEVELS
        } else if fixes.iter().any(|fix| fix.verdict == Verdict::Guess) {
            GUESS
        } else if fixes.iter().all(Fix::is_routine) {
            ROUTINE
        } else {
            PROVED
        };
        words.to_string()
    }

    /// What to do, and what follows from that.
    fn replacement(&self, replacement: &Replacement) -> (String, Option<&'static str>) {
        let removed: Vec<_> =
            replacement.removed.iter().map(|&rule| self.rule_name(rule)).collect();
        let step = match replacement.refactoring {
            Refactoring::Separated => {
                "let `%` or `%%` write the list, of which `%%` allows a trailing separator"
            }
            Refactoring::SeparatedStrictly => {
                "let `%%` allow the trailing separator, which refuses a separator with no item"
            }
            Refactoring::Simplified => "keep one way to match nothing",
            Refactoring::Iterated => "write the recursion as a repetition",
            Refactoring::Factored | Refactoring::Widened => "write the common start once",
            Refactoring::WidenedToOperator => "write it as an operator",
        };
        let remark = match (&replacement.rule.ty, replacement.refactoring) {
            (_, Refactoring::Widened | Refactoring::WidenedToOperator) => Some(
                "nothing is read twice, but more is accepted, so refuse that in a `=>?` action",
            ),
            (Some(_), _) => {
                Some("the items then give values of another shape, so adapt the actions")
            }
            (None, Refactoring::Iterated) => Some("the tree is then flat"),
            (None, _) => None,
        };
        (
            if removed.is_empty() {
                step.to_string()
            } else {
                format!("remove {}, and {step}", whole_list(&removed, "and"))
            },
            remark,
        )
    }

    /// It says that no attribute helps only where the shape of the recursion proves it.
    fn no_fix(&self, Finding { cycle, is_infix, evidence, .. }: &Finding) -> Vec<String> {
        let Some(id) = cycle
            .as_ref()
            .map(|cycle| cycle.members[0])
            .or(evidence.as_ref().map(|evidence| evidence.nonterminal))
        else {
            return Vec::new();
        };
        let rule = self.owner(id);
        let nonterminal = &self.bnf.nonterminals[id];
        let (why, help) = match cycle.as_ref().map(|cycle| cycle.obstacle) {
            Some(Some(Obstacle::EmptyLoop(_))) if nonterminal.role == Role::Operators => return vec!["help: make it need at least one token".to_string()],
            Some(Some(Obstacle::EmptyLoop(_))) => {
                return vec![format!("help: make `{}` need at least one token", shorten(&nonterminal.productions[0].origin.text))];
            }
            Some(Some(Obstacle::DerivesItself)) => (
                format!("no attribute mends this: `{rule}` can be nothing but itself, so every input has endless readings"),
                "remove the alternative that adds nothing",
            ),
            Some(Some(Obstacle::Hidden(_))) => (
                "no attribute mends this: the parser would have to know how deep the recursion goes before it reads a token".to_string(),
                "write the alternative twice, once with and once without what can be empty, and see what conflict remains",
            ),
            Some(Some(Obstacle::Operators)) => (
                "no fix was found: #[rewrite] does not remove recursion through a rule with operators".to_string(),
                "make it a #[postfix] operator of that rule",
            ),
            Some(_) if *is_infix => (
                "no fix was found: an alternative both starts and ends in the recursion, as an operator does".to_string(),
                "write the operators and their operands as alternatives of one rule, and give them levels",
            ),
            Some(Some(Obstacle::TooLarge)) => (
                format!("no fix was found: #[rewrite] removes cycles of at most {} rules", limits::REWRITE_CYCLE),
                "write part of the cycle as a repetition",
            ),
            Some(None) => (
                "no fix was found: #[rewrite] removes the recursion, but leaves a conflict that nothing was found for".to_string(),
                "write the recursion as a repetition, and see what conflict remains",
            ),
            None if evidence.as_ref().is_some_and(|evidence| evidence.ambiguity.is_some()) => (
                "no fix was found among the attributes and predicates that were tried".to_string(),
                "change the grammar so that the input has one reading",
            ),
            None => (
                "no fix was found among the attributes and predicates that were tried".to_string(),
                "start one with a token of its own, or parse both with one rule and tell them apart in a `=>?` action",
            ),
        };
        vec![why, format!("help: {help}")]
    }
}

/// The rules whose insides some edits change. Of a long one, only the alternatives that change are shown.
pub(super) fn changed_rules(edits: &[&Edit], fixed: &Grammar) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, rule) in fixed.indexed_rules() {
        let mut places = Vec::new();
        let mut is_replaced = false;
        let mut is_uniform = true;
        for edit in edits {
            if edit.rule() == Some(index) {
                places.extend(edit.span());
                is_replaced |= matches!(edit, Edit::Replace(..));
                is_uniform &=
                    matches!(edit, Edit::Greedy(..) | Edit::Rewrite(_) | Edit::Lookahead(..));
            }
        }
        if places.is_empty() && !is_replaced {
            continue;
        }
        let is_changed = |alternative: &&Alternative| {
            is_replaced || places.iter().any(|&place| alternative.span.holds(place))
        };
        let changed: Vec<&Alternative> = rule.alternatives.iter().filter(is_changed).collect();
        let alike = if is_uniform && changed.len() > MAX_PREFERENCES_SHOWN + 1 {
            changed.len() - MAX_PREFERENCES_SHOWN
        } else {
            0
        };
        lines.extend(rule_lines(rule, &changed[..changed.len() - alike]));
        if alike > 0 {
            lines.push(format!("and the same in {alike} more of its alternatives"));
        }
    }
    lines
}

fn rule_lines(rule: &Rule, shown: &[&Alternative]) -> Vec<String> {
    let whole = rule.to_string();
    if whole.len() <= LINE_WIDTH || rule.alternatives.len() == 1 {
        return vec![whole];
    }
    let mut lines = vec![format!("{} =", whole.split(" = ").next().unwrap_or_default())];
    for alternative in &rule.alternatives {
        let is_shown = shown.len() + 1 == rule.alternatives.len()
            || shown.iter().any(|other| std::ptr::eq(*other, alternative));
        let line = if is_shown { format!("    | {alternative}") } else { "    | …".to_string() };
        if is_shown || lines.last() != Some(&line) {
            lines.push(line);
        }
    }
    if let Some(last) = lines.last_mut() {
        last.push(';');
    }
    lines
}
