//! The messages about a grammar's syntax.

use foretoken_analysis::diagnostic::{Diagnostic, nearest};
use foretoken_analysis::limits;
use foretoken_analysis::model::{Count, Name, Span};
use proc_macro2::{Delimiter, TokenTree};

use crate::attributes::{Known, Place};

/// Something that another tool's grammars have.
#[derive(Clone, Copy)]
pub(crate) enum Habit {
    Directive,
    RuleKeyword,
    RustItem,
    Braces,
    Brackets,
    ThinArrow,
    Range,
    Joiner,
    OrderedChoice,
    Predicate,
    Slice,
    Percent,
    Caret,
}

pub(crate) fn habit(span: Span, habit: Habit) -> Diagnostic {
    let (title, help) = match habit {
        Habit::Directive => (
            "there are no `%` directives",
            "declare a token with `token NUM = r\"[0-9]+\";`, and put #[left(1)] on an operator's alternative",
        ),
        Habit::RuleKeyword => ("a rule needs no keyword", "write `name: Type = …;`"),
        Habit::RustItem => (
            "a grammar holds one struct, and then only tokens and rules",
            "move this out of `grammar!`; actions see all that is in scope around it",
        ),
        Habit::Braces => {
            ("a rule's alternatives have no braces around them", "write `name = a b | c;`")
        }
        Habit::Brackets => (
            "square brackets mean nothing in a rule",
            "a class of characters is a regex, `r\"[a-z]\"`; an optional part is `( … )?`",
        ),
        Habit::ThinArrow => ("an action follows `=>`, not `->`", "write `=> { … }`"),
        Habit::Range => ("a range of characters is written as a regex", "write `r\"[a-z]\"`"),
        Habit::Joiner => (
            "items in a sequence need nothing between them",
            "remove this; alternatives are separated by `|`",
        ),
        Habit::OrderedChoice => (
            "alternatives are separated by `|`",
            "their order does not matter, because the next token decides between them",
        ),
        Habit::Predicate => (
            "there are no lookahead predicates",
            "a keyword already beats a name, and #[lookahead(k)] on the rule lets it see further",
        ),
        Habit::Slice => (
            "`$` means nothing in a rule",
            "the text of some items is `@text( … )`, and an entry rule always reads to the end",
        ),
        Habit::Percent => (
            "`%` must follow a `*` or a `+`",
            "a list with separators is `item* % \",\"`; the empty alternative is `()`",
        ),
        Habit::Caret => (
            "`^` means nothing in a rule",
            "for any letter case, declare `#[ignore_case] token \"select\";`",
        ),
    };
    Diagnostic::error(span, title).help(help)
}

pub(crate) fn foreign_definition(span: Span, rule: &str) -> Diagnostic {
    Diagnostic::error(span, "a rule is defined with `=`")
        .help(format!("write `{rule} = …;`, or `{rule}: Type = …;` to give it a value"))
}

pub(crate) fn expected(span: Span, what: &str, found: Option<&TokenTree>) -> Diagnostic {
    Diagnostic::error(
        span,
        match found {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => {
                format!("expected {what}, found `(`")
            }
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
                format!("expected {what}, found `[`")
            }
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                format!("expected {what}, found `{{`")
            }
            Some(token) => format!("expected {what}, found `{token}`"),
            None => format!("expected {what} after this"),
        },
    )
}

pub(crate) fn no_struct(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a grammar opens with a struct, which becomes the parser")
        .help("start with `pub struct MyParser;`")
}

pub(crate) fn missing_semicolon(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a `;` is missing after this")
        .help("every rule and token ends with one, also after an action")
}

pub(crate) fn missing_arrow(span: Span) -> Diagnostic {
    Diagnostic::error(span, "`=>` is missing before this action")
        .help("write `=> { … }`, or `=>? { … }` for one that gives a `Result`")
}

pub(crate) fn action_without_braces(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an action is a block").help("put it in braces: `=> { … }`")
}

pub(crate) fn action_in_group(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a group cannot have an action")
        .help("make the group a rule of its own")
}

pub(crate) fn binding_in_group(name: &Name) -> Diagnostic {
    Diagnostic::error(name.span, "a group cannot bind a name").help(format!(
        "bind the whole group, as in `{}:( … )`; its value leaves out bare literals, and items after `_:`",
        name.text
    ))
}

pub(crate) fn pattern_binding(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a binding is one name, not a pattern")
        .help("bind a name, and take it apart with `let` in the action")
}

pub(crate) fn binding_without_action(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this item is bound to a name, but its alternative has no action")
        .help("add `=> { … }`, or remove the name to get the default value")
}

pub(crate) fn keyword_binding(name: &Name) -> Diagnostic {
    Diagnostic::error(
        name.span,
        format!("`{}` is a Rust keyword, so it cannot name a value", name.text),
    )
    .help("choose another name")
}

pub(crate) fn no_method_name(name: &Name) -> Diagnostic {
    Diagnostic::error(
        name.span,
        format!("an entry rule becomes a method, and that cannot be named `{}`", name.text),
    )
}

pub(crate) fn empty_alternative(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an alternative is missing here").help("to match nothing, write `()`")
}

pub(crate) fn double_repetition(span: Span, first: Count, second: Count) -> Diagnostic {
    Diagnostic::error(span, "an item can have only one of `?`, `*` and `+`").help(
        match (first, second) {
            (Count::ZeroOrMore, Count::ZeroOrMore) => "a list with separators is `item* % \",\"`",
            (Count::OneOrMore, Count::OneOrMore) => "a list with separators is `item+ % \",\"`",
            _ => "no repetition is lazy; to repeat a repetition, put it in parentheses",
        },
    )
}

pub(crate) fn repeated_separator(span: Span) -> Diagnostic {
    Diagnostic::error(span, "it is unclear whether this is for the separator or for the list")
        .help("add parentheses: `item* % (\",\"+)` or `(item+ % \",\")?`")
}

pub(crate) fn greedy_without_choice(span: Span) -> Diagnostic {
    Diagnostic::error(span, "#[greedy] belongs on an item with `?`, `*` or `+`")
        .help("to pick between alternatives, use #[prefer]")
}

pub(crate) fn unknown_builtin(name: &Name) -> Diagnostic {
    Diagnostic::error(name.span, format!("there is no `@{}`", name.text))
        .help("there are `@text( … )`, `@spanned( … )` and `@span`")
}

pub(crate) fn not_text(span: Span, suffix: &str) -> Diagnostic {
    Diagnostic::error(span, "a token is written as a string, a char or a raw string").help(
        match suffix {
            "" => "put the text in double quotes",
            "i" => "for any letter case, declare `#[ignore_case] token \"select\";`",
            _ => "put a space after the closing quote",
        },
    )
}

pub(crate) fn token_is_one_string(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a token is one string, and then `;`")
        .help("put choices and repetitions in a regex, as in `r\"(a|b)+\"`, or write a rule")
}

pub(crate) fn push_and_pop(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a token cannot both enter and leave a mode")
        .help("keep one of #[push] and #[pop]")
}

pub(crate) fn sample_without_scan(span: Span) -> Diagnostic {
    Diagnostic::error(span, "#[sample] is for a token with #[scan]")
        .help("remove it: texts for other tokens are made from their patterns")
}

pub(crate) fn two_lexers(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a grammar with `extern tokens` has no lexer of its own")
        .help("list the token in the `extern tokens` block, and skip trivia in your lexer")
}

pub(crate) fn extern_regex(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an `extern` token has a name or a plain string, not a regex")
}

pub(crate) fn half_a_value(span: Span) -> Diagnostic {
    Diagnostic::error(span, "an `extern` token with a value needs both a type and a `=>` block")
        .help("write `NUM: u32 = Token::Number(n) => { n };`")
}

pub(crate) fn text_of_extern(span: Span) -> Diagnostic {
    Diagnostic::error(span, "a parser of `extern tokens` does not see the text")
        .help("use `@span`, and keep the text in the struct")
}

pub(crate) fn repeated(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} is given twice"))
}

pub(crate) fn misplaced_attribute(span: Span, known: &Known) -> Diagnostic {
    Diagnostic::error(span, format!("#[{}] cannot stand here", known.name))
        .help(format!("it belongs on {}", known.belongs_on))
}

pub(crate) fn malformed_attribute(span: Span, known: &Known) -> Diagnostic {
    Diagnostic::error(span, format!("this #[{}] is malformed", known.name))
        .help(format!("write it like {}", known.example))
}

pub(crate) fn unknown_attribute(
    span: Span,
    name: &str,
    known: &[Known],
    place: Place,
) -> Diagnostic {
    let error = Diagnostic::error(span, format!("there is no attribute #[{name}] here"));
    let fitting: Vec<&str> = known
        .iter()
        .filter(|known| known.places.contains(&place))
        .map(|known| known.name)
        .collect();
    match nearest(name, &mut known.iter().map(|known| known.name)) {
        Some(near) => error.help(format!("did you mean #[{near}]?")),
        None if fitting.is_empty() => error,
        None => {
            error.help(format!("Foretoken's attributes for this place are {}", fitting.join(", ")))
        }
    }
}

pub(crate) fn nested_too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("groups and arguments may nest {} deep", limits::NESTING))
        .help("make an inner part a rule of its own")
}

pub(crate) fn tokens_too_deep(span: Span, limit: usize) -> Diagnostic {
    Diagnostic::error(span, format!("this nests more than {limit} deep"))
}
