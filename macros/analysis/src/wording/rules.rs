//! The messages about rules, operators and sizes.

use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Fixity, Span, limits, shorten};

use super::list;
use crate::problem::{Futility, RuleProblem};

pub(crate) fn rule_problem(problem: &RuleProblem) -> Diagnostic {
    match *problem {
        RuleProblem::EndlessExpansion { ref rule, span } => Diagnostic::error(
            span,
            format!(
                "`{rule}` expands without end: each use of it passes a larger argument to the next"
            ),
        )
        .note(format!(
            "an argument may be wrapped and passed on {} times, and a grammar may grow to {} rules",
            limits::ARGUMENT_DEPTH,
            limits::NONTERMINALS
        ))
        .help("in the recursive use, pass the parameter on unchanged"),
        RuleProblem::OperatorShape { ref rule, fixity, span } => {
            let (shape, example) = match fixity {
                Fixity::Prefix => {
                    ("end with its rule, and start with something else", format!("\"-\" {rule}"))
                }
                Fixity::Postfix => {
                    ("start with its rule, and end with something else", format!("{rule} \"!\""))
                }
                _ => ("start and end with its rule", format!("{rule} \"+\" {rule}")),
            };
            Diagnostic::error(span, format!("a #[{}] operator must {shape}", fixity.name())).help(
                format!("write it like `{example}`, with nothing around an operand but a binding"),
            )
        }
        RuleProblem::NoOperand { ref name } => Diagnostic::error(
            name.span,
            format!("`{}` has operators, but nothing for them to work on", name.text),
        )
        .help("add an alternative with no attribute, such as a number"),
        RuleProblem::MixedAssociativity { first, other } => {
            let a = first.fixity.name();
            let b = other.fixity.name();
            Diagnostic::error(
                other.span,
                format!("level {} has both a #[{a}] and a #[{b}] operator", other.level),
            )
            .note("where one follows the other, neither grouping would be the right one")
            .help("give them different levels, or the same attribute")
            .related(first.span, format!("this is the #[{a}] one"))
        }
        RuleProblem::DerivesNothing { ref names, span } => {
            let quoted: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
            let why = match &quoted[..] {
                [only] => {
                    format!("every alternative of {only} needs another {only}, so it never ends")
                }
                _ => format!(
                    "every alternative of {} needs one of them again, so none ever ends",
                    list(&quoted, "and")
                ),
            };
            Diagnostic::error(span, format!("{} can match no input", quoted[0])).note(why).help(
                "add an alternative that does not, or make the recursive use optional with `?`",
            )
        }
        RuleProblem::TooManyLevels { span } => Diagnostic::error(
            span,
            format!("a rule may have at most {} levels of operators", limits::OPERATOR_LEVELS),
        ),
        RuleProblem::TooManyAlternatives { span } => Diagnostic::error(
            span,
            format!("a rule or group may have at most {} alternatives", limits::ALTERNATIVES),
        ),
        RuleProblem::TooManyItems { span } => Diagnostic::error(
            span,
            format!("an alternative may have at most {} items", limits::ITEMS),
        ),
        RuleProblem::TooManyRules { ref rule, span } => Diagnostic::error(
            span,
            format!(
                "with `{rule}`, the grammar has more than {} rules, groups and repetitions",
                limits::NONTERMINALS
            ),
        ),
        RuleProblem::EmptyDerivationTooLarge { ref rule, span } => Diagnostic::error(
            span,
            format!(
                "`{}` goes through more than {} rules to match nothing",
                shorten(rule),
                limits::EMPTY_DERIVATION
            ),
        )
        .note("the parser would run all of them before it reads one token"),
        RuleProblem::TableTooLarge { ref name } => Diagnostic::error(
            name.span,
            format!(
                "the parse table of `{}` needs more than {} rows, cells or productions",
                name.text,
                limits::TABLE_ENTRIES
            ),
        )
        .help("split the grammar, or lower the #[lookahead] on a rule or on the struct"),
        RuleProblem::SoftWordsTooCostly { ref rule, span } => Diagnostic::error(
            span,
            format!(
                "telling the soft words from names in `{}` takes more than {} steps",
                shorten(rule),
                limits::LOOKAHEAD_STEPS
            ),
        )
        .help("take #[soft] off the words that can follow a name, so that they are reserved"),
        RuleProblem::LevelWithoutOperators { ref name, span } => {
            Diagnostic::error(span, format!("`{name}` has no operators, so a level means nothing for it"))
                .help("`rule@3` is a rule with only its operators above level 3; remove the level")
        }
        RuleProblem::LevelOnOuterOperand { span } => {
            Diagnostic::error(span, "an operator's attribute already sets the level of this operand")
                .help("remove the level; it is for an operand in the middle, as in `e \"between\" e@3 \"and\" e`")
        }
        RuleProblem::LeftRecursivePredicate { ref predicate, ref rule, span } => Diagnostic::error(
            span,
            format!("`{rule}` can start with itself through `{}` (left recursion)", shorten(predicate)),
        )
        .note("to find out whether the predicate holds, the parser would have to ask it again at the same place")
        .help("test for the tokens that tell the alternatives apart, and not for the rule itself"),
        RuleProblem::UntilRule { span } => Diagnostic::error(span, "`until` takes tokens, and this is not one")
            .help("list the tokens that end the rule or follow it, as in `until = (\";\" | \"}\")`"),
        RuleProblem::PredicateNeverHolds { ref predicate, why, span } => {
            let (note, help) = match why {
                Futility::NeverAtEnd => ("it matches only at the end of the input, and a token must come after it here", "remove it, or what follows it"),
                Futility::ItemIsOptional => ("its item can match nothing, and so matches everywhere", "make the item need at least one token"),
                Futility::AlwaysMatches => ("its item matches whatever can come after it", "remove the predicate, or the alternative"),
                Futility::NeverMatches => (
                    "its item matches nothing that can come after it",
                    "a predicate takes no token, so write its item again after it, as in `&(a b) a b`",
                ),
            };
            Diagnostic::error(span, format!("`{}` can never hold", shorten(predicate))).note(note).help(help)
        }
        RuleProblem::PredicateHides { ref predicate, ref hidden, span, hidden_span } => {
            let error = Diagnostic::error(hidden_span, hidden.as_str())
                .note(format!("`{}` is asked first, and holds wherever that could", shorten(predicate)))
                .help("make the predicate test more, so that it fails for some input");
            error.related(span, "this is the predicate")
        }
        RuleProblem::IdlePredicate { ref predicate, span, is_last } => {
            let mut warning = Diagnostic::warning(
                span,
                format!("`{}` settles no conflict, and holds wherever the rest of its alternative fits", shorten(predicate)),
            );
            if is_last {
                warning = warning.note("it cannot test the text that `parse_prefix` leaves; a token's pattern can, with `(?!…)`");
            }
            warning.help("remove it, or put #[allow(unused)] on its rule")
        }
        RuleProblem::IdlePreference { span } => {
            Diagnostic::warning(span, "this attribute settles no conflict".to_string())
                .help("remove it, or put #[allow(unused)] on its rule")
        }
    }
}

pub(super) fn empty_repetition(list: &str, item: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("`{}` repeats something that can match nothing", shorten(list)))
        .note(format!(
            "`{}` can be empty, so the list could hold any number of empty items and never end",
            shorten(item)
        ))
}

pub(super) fn empty_operator(alternative: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("the operator in `{}` can match nothing", shorten(alternative)))
        .note("it could then be applied for ever without reading a token")
}

pub(super) fn never_taken(
    rule: &str,
    alternative: &str,
    terminal: &str,
    span: Span,
    preference: Span,
) -> Diagnostic {
    Diagnostic::error(span, format!("`{}` in `{rule}` can never match", shorten(alternative)))
        .note(format!(
            "a preference takes every token that it could go on with, such as {terminal}"
        ))
        .help("remove the preference, and put #[lookahead(2)] or #[rewrite] on the rule to tell the two apart")
        .related(preference, "this is the preference")
}

pub(super) fn never_ends(
    rule: &str,
    list: &str,
    terminal: &str,
    span: Span,
    preference: Span,
) -> Diagnostic {
    Diagnostic::error(span, format!("`{}` in `{rule}` can never stop", shorten(list)))
        .note(format!("it always takes {terminal}, and only what it takes can come after it"))
        .help("remove the preference, and put #[lookahead(2)] or #[rewrite] on the rule to tell the two apart")
        .related(preference, "this is the preference")
}
