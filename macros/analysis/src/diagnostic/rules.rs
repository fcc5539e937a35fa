//! The messages about names, rules, operators and sizes.

use super::{Diagnostic, list, shorten};
use crate::limits;
use crate::model::{Fixity, Grammar, Name, Operator, Pattern, Span};

impl Diagnostic {
    pub(crate) fn undefined(name: &Name, near: Option<&str>) -> Self {
        let text = &name.text;
        let error = Self::error(name.span, format!("there is no rule or token named `{text}`"));
        error.help(match near {
            Some(near) => format!("did you mean `{near}`?"),
            None if ["EOI", "EOF", "SOI"].contains(&text.as_str()) => "an entry rule always reads the whole input, so remove this".to_string(),
            None if ["ε", "eps", "epsilon", "empty"].contains(&text.as_str()) => "the empty alternative is written `()`".to_string(),
            None if text == "skip" || text == "token" => "if this starts a declaration, the rule before it lacks its `;`".to_string(),
            None if text == "_" => "blanks are skipped between all tokens once you declare `skip r\"\\s+\";`, so remove this".to_string(),
            None if !text.contains(char::is_lowercase) => format!("declare it with `token {text} = r\"…\";`"),
            None => format!("define it with `{text} = …;`, or write \"{text}\" for the word itself"),
        })
    }

    pub(crate) fn duplicate(name: &str, span: Span, first: Span) -> Self {
        Self::error(span.max(first), format!("`{name}` is defined twice"))
            .related(span.min(first), format!("`{name}` is first defined here"))
    }

    pub(crate) fn duplicate_rule(name: &Name, first: Span) -> Self {
        Self::duplicate(&name.text, name.span, first)
            .help("give all its alternatives in one rule, with `|` between them")
    }

    pub(crate) fn no_entry(grammar: &Grammar) -> Self {
        let title =
            format!("`{}` has no entry rule, so nothing can be parsed with it", grammar.name.text);
        match grammar.rules.iter().find(|rule| rule.parameters.is_empty()) {
            Some(rule) => Self::error(rule.name.span, title).help(format!(
                "put `pub` before the rule to start from: `pub {} = …;`",
                rule.name.text
            )),
            None => Self::error(grammar.name.span, title)
                .help("add one, such as `pub greeting = \"hello\";`"),
        }
    }

    pub(crate) fn entry_with_parameters(name: &Name) -> Self {
        Self::error(
            name.span,
            format!("`{}` takes arguments, so it cannot be an entry rule", name.text),
        )
        .help(format!(
            "make a rule that gives it its arguments the entry: `pub start = {}<…>;`",
            name.text
        ))
    }

    pub(crate) fn wrong_argument_count(name: &Name, wanted: usize, given: usize) -> Self {
        let count = |count| match count {
            0 => "no arguments".to_string(),
            1 => "1 argument".to_string(),
            _ => format!("{count} arguments"),
        };
        Self::error(
            name.span,
            format!("`{}` takes {}, but is given {}", name.text, count(wanted), count(given)),
        )
    }

    pub(crate) fn endless_expansion(rule: &str, span: Span) -> Self {
        Self::error(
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
        .help("in the recursive use, pass the parameter on unchanged")
    }

    pub(crate) fn skip_in_rule(name: &Name) -> Self {
        Self::error(name.span, format!("`{}` is a skip, so no rule ever sees it", name.text))
            .help("remove it here, or declare it with `token` to make it count")
    }

    pub(crate) fn unlisted_extern(pattern: &Pattern) -> Self {
        Self::error(pattern.span, format!("{pattern} is not among the `extern tokens`"))
            .help(format!("list it there: `{pattern} = Token::…;`"))
    }

    pub(crate) fn ambiguous_string(pattern: &Pattern, a: &str, b: &str) -> Self {
        Self::error(pattern.span, format!("{pattern} could mean the token {a} or the token {b}"))
            .help("write the token's name")
    }

    pub(crate) fn undefined_mode(name: &Name, near: Option<&str>) -> Self {
        Self::error(name.span, format!("there is no mode named `{}`", name.text)).help(match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("declare it with `mode {} {{ … }}`", name.text),
        })
    }

    pub(crate) fn mode_never_entered(name: &Name) -> Self {
        Self::error(
            name.span,
            format!("nothing enters the mode `{}`, so its tokens can never be read", name.text),
        )
        .help(format!("put #[push({})] on the token that starts it", name.text))
    }

    pub(crate) fn unused_rule(name: &Name) -> Self {
        Self::warning(name.span, format!("no entry rule uses the rule `{}`", name.text))
            .help("remove it, make it `pub`, or put #[allow(unused)] on it")
    }

    pub(crate) fn unused_token(name: &str, span: Span) -> Self {
        Self::warning(span, format!("no rule uses the token {name}"))
            .help("remove it, or put #[allow(unused)] on it to keep its text reserved")
    }

    pub(crate) fn idle_preference(span: Span) -> Self {
        Self::warning(span, "this attribute settles no conflict".to_string())
            .help("remove it, or put #[allow(unused)] on its rule")
    }

    pub(crate) fn derives_nothing(names: &[String], span: Span) -> Self {
        let quoted: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
        let why = match &quoted[..] {
            [only] => format!("every alternative of {only} needs another {only}, so it never ends"),
            _ => format!(
                "every alternative of {} needs one of them again, so none ever ends",
                list(&quoted, "and")
            ),
        };
        Self::error(span, format!("{} can match no input", quoted[0]))
            .note(why)
            .help("add an alternative that does not, or make the recursive use optional with `?`")
    }

    pub(crate) fn empty_repetition(list: &str, item: &str, span: Span) -> Self {
        Self::error(span, format!("`{}` repeats something that can match nothing", shorten(list)))
            .note(format!(
                "`{}` can be empty, so the list could hold any number of empty items and never end",
                shorten(item)
            ))
    }

    pub(crate) fn empty_operator(alternative: &str, span: Span) -> Self {
        Self::error(span, format!("the operator in `{}` can match nothing", shorten(alternative)))
            .note("it could then be applied for ever without reading a token")
            .help("make it need at least one token")
    }

    pub(crate) fn never_taken(
        rule: &str,
        alternative: &str,
        terminal: &str,
        span: Span,
        preference: Span,
    ) -> Self {
        Self::error(span, format!("`{}` in `{rule}` can never match", shorten(alternative)))
            .note(format!(
                "a preference takes every token that it could go on with, such as {terminal}"
            ))
            .help("remove the preference, and tell the two apart with #[lookahead] or #[rewrite]")
            .related(preference, "this is the preference")
    }

    pub(crate) fn never_ends(
        rule: &str,
        list: &str,
        terminal: &str,
        span: Span,
        preference: Span,
    ) -> Self {
        Self::error(span, format!("`{}` in `{rule}` can never stop", shorten(list)))
            .note(format!("it always takes {terminal}, and only what it takes can come after it"))
            .help("remove the preference, and tell the two apart with #[lookahead] or #[rewrite]")
            .related(preference, "this is the preference")
    }

    pub(crate) fn operator_shape(rule: &str, fixity: Fixity, span: Span) -> Self {
        let (shape, example) = match fixity {
            Fixity::Prefix => {
                ("end with its rule, and start with something else", format!("\"-\" {rule}"))
            }
            Fixity::Postfix => {
                ("start with its rule, and end with something else", format!("{rule} \"!\""))
            }
            _ => ("start and end with its rule", format!("{rule} \"+\" {rule}")),
        };
        Self::error(span, format!("a #[{}] operator must {shape}", fixity.name())).help(format!(
            "write it like `{example}`, with nothing around an operand but a binding"
        ))
    }

    pub(crate) fn no_operand(name: &Name) -> Self {
        Self::error(
            name.span,
            format!("`{}` has operators, but nothing for them to work on", name.text),
        )
        .help("add an alternative with no attribute, such as a number")
    }

    pub(crate) fn mixed_associativity(first: Operator, other: Operator) -> Self {
        let (a, b) = (first.fixity.name(), other.fixity.name());
        Self::error(
            other.span,
            format!("level {} has both a #[{a}] and a #[{b}] operator", other.level),
        )
        .note("where one follows the other, neither grouping would be the right one")
        .help("give them different levels, or the same attribute")
        .related(first.span, format!("this is the #[{a}] one"))
    }

    pub(crate) fn too_many_levels(span: Span) -> Self {
        Self::error(
            span,
            format!("a rule may have at most {} levels of operators", limits::OPERATOR_LEVELS),
        )
    }

    pub(crate) fn too_many_alternatives(span: Span) -> Self {
        Self::error(
            span,
            format!("a rule or group may have at most {} alternatives", limits::ALTERNATIVES),
        )
    }

    pub(crate) fn empty_derivation_too_large(rule: &str, span: Span) -> Self {
        Self::error(
            span,
            format!(
                "`{}` goes through more than {} rules to match nothing",
                shorten(rule),
                limits::EMPTY_DERIVATION
            ),
        )
        .note("the parser would run all of them before it reads one token")
    }

    pub(crate) fn too_many_items(span: Span) -> Self {
        Self::error(span, format!("an alternative may have at most {} items", limits::ITEMS))
    }

    pub(crate) fn too_many_rules(rule: &str, span: Span) -> Self {
        Self::error(
            span,
            format!(
                "with `{rule}`, the grammar has more than {} rules, groups and repetitions",
                limits::NONTERMINALS
            ),
        )
    }

    pub(crate) fn too_many_tokens(span: Span) -> Self {
        Self::error(
            span,
            format!("a grammar may have at most {} tokens and skips", limits::TERMINALS),
        )
    }

    pub(crate) fn table_too_large(name: &Name) -> Self {
        Self::error(
            name.span,
            format!(
                "the parse table of `{}` needs more than {} rows, cells or productions",
                name.text,
                limits::TABLE_ENTRIES
            ),
        )
        .help("split the grammar, or lower a #[lookahead]")
    }
}
