//! The words for each mistake in a grammar's syntax.

use foretoken_model::diagnostic::{Diagnostic, nearest};
use foretoken_model::{Count, Span, limits};
use proc_macro2::{Delimiter, TokenTree};

use crate::known_attributes::{KNOWN, Known, Place};
use crate::mistake::{Foreign, Mistake, SyntaxError};

pub(crate) fn diagnostic(&SyntaxError { span, ref mistake }: &SyntaxError) -> Diagnostic {
    match *mistake {
        Mistake::InRust(ref message) => Diagnostic::error(span, message),
        Mistake::Foreign(syntax) => {
        foreign(span, syntax)
        }
        Mistake::ForeignDefinition(ref rule) => {
            Diagnostic::error(span, "a rule is defined with `=`")
                .help(format!("write `{rule} = …;`, or `{rule}: Type = …;` to give it a value"))
        }
        Mistake::Expected(ref what, ref found) => {
        expected(span, what, found.as_ref())
        }
        Mistake::NoStruct => {
            Diagnostic::error(span, "a grammar opens with a struct, which becomes the parser")
                .help("start with `pub struct MyParser;`")
        }
        Mistake::NoModule => Diagnostic::error(span, "`rules!` opens with the name that grammars use it by").help("start with `pub(crate) mod numbers;`"),
        Mistake::NotShareable => Diagnostic::error(span, "`type Error` and `extern tokens` belong to a grammar, and cannot be shared").help("declare it in each `grammar!`"),
        Mistake::MalformedCfg => Diagnostic::error(span, "#[cfg] needs a condition").help("write it like `#[cfg(feature = \"comments\")]`"),
        Mistake::MalformedCfgAttr => Diagnostic::error(span, "#[cfg_attr] needs a condition, and then attributes").help("write it like `#[cfg_attr(test, label(\"a number\"))]`"),
        Mistake::AllLeftOut => Diagnostic::error(span, "#[cfg] leaves out every alternative here").help("put the #[cfg] on the whole rule, or add an alternative for the other case"),
        Mistake::BytesInText => Diagnostic::error(span, "this grammar reads text, so a token cannot be bytes").help("put #[bytes] on the struct, or leave out the `b`"),
        Mistake::CountOfZero => Diagnostic::error(span, "this repeats its item no times").help("remove the item; if the braces are an action, put `=>` before them"),
        Mistake::CountsReversed => Diagnostic::error(span, "the least count is greater than the most").help("write the lesser first, as in `x{2,4}`"),
        Mistake::CountTooLarge => Diagnostic::error(span, format!("a count may be at most {}", limits::COUNT)).help("repeat with `+`, and check the length in a `=>?` action"),
        Mistake::MissingSemicolon => {
            Diagnostic::error(span, "a `;` is missing after this")
                .help("every rule and token ends with one, also after an action")
        }
        Mistake::MissingArrow => {
            Diagnostic::error(span, "`=>` is missing before this action")
                .help("write `=> { … }`, or `=>? { … }` for one that gives a `Result`")
        }
        Mistake::ActionWithoutBraces => {
            Diagnostic::error(span, "an action is a block").help("put it in braces: `=> { … }`")
        }
        Mistake::ActionInGroup => {
            Diagnostic::error(span, "a group cannot have an action")
                .help("make the group a rule of its own")
        }
        Mistake::ActionInTheMiddle => {
            Diagnostic::error(span, "an action ends its alternative, but more items follow this one")
                .help("to run code here, move it to a rule of its own, such as `open = \"{\" => { … };` or `enter = () => { … };`, and name that rule here")
                .help("if the alternative ends here, a `|` or a `;` is missing after the action")
        }
        Mistake::ActionOnToken => {
            Diagnostic::error(span, "a token has no type and no action: its value is its text")
                .help("convert the text in a rule, as in `number: u32 = digits:NUM =>? { digits.parse() };`")
        }
        Mistake::ActionOnSkip => {
            Diagnostic::error(span, "a skip cannot have an action, since the parser never sees it")
                .help("to act on this text, declare it with `token`, and give the action to a rule that names it")
                .help("to collect comments wherever they stand, keep the skip and read them from `.tree(text)`")
        }
        Mistake::ValueWithoutType(ref rule) => {
            Diagnostic::error(span, format!("an action of `{rule}` gives a value, but the rule has no type"))
                .help(format!("write the type after the rule's name: `{rule}: Type = …;`"))
        }
        Mistake::UndeclaredLifetime(ref lifetime) => {
            Diagnostic::error(span, format!("the lifetime `{lifetime}` is not declared"))
                .help("write `'input` for a value that borrows from the text")
                .help(format!("to borrow from something else, declare `{lifetime}` on the struct"))
        }
        Mistake::BindingInGroup(ref name) => {
            Diagnostic::error(span, "a group cannot bind a name").help(format!(
                "bind the whole group, as in `{}:( … )`; its value leaves out bare literals, and items after `_:`",
                name
            ))
        }
        Mistake::PatternBinding => {
            Diagnostic::error(span, "a binding is one name, not a pattern")
                .help("bind a name, and take it apart with `let` in the action")
        }
        Mistake::BindingWithoutAction => {
            Diagnostic::error(span, "this item is bound to a name, but its alternative has no action")
                .help("add `=> { … }`, or remove the name to get the default value")
                .help("to name a part of the tree, put #[foretoken(nodes = ast)] on the struct")
        }
        Mistake::KeywordBinding(ref name) => {
            Diagnostic::error(
                span,
                format!("`{}` is a Rust keyword, so it cannot name a value", name),
            )
            .help("choose another name")
        }
        Mistake::NoMethodName(ref name) => {
            Diagnostic::error(
                span,
                format!("an entry rule becomes a method, and that cannot be named `{}`", name),
            )
        }
        Mistake::EmptyAlternative => {
            Diagnostic::error(span, "an alternative is missing here").help("to match nothing, write `()`")
        }
        Mistake::DoubleRepetition(first, second) => {
            Diagnostic::error(span, "an item can have only one of `?`, `*` and `+`").help(
                match (first, second) {
                    (Count::ZeroOrMore, Count::ZeroOrMore) => "a list with separators is `item* % \",\"`",
                    (Count::OneOrMore, Count::OneOrMore) => "a list with separators is `item+ % \",\"`",
                    _ => "no repetition is lazy; to repeat a repetition, put it in parentheses",
                },
            )
        }
        Mistake::RepeatedSeparator => {
            Diagnostic::error(span, "it is unclear whether this is for the separator or for the list")
                .help("add parentheses: `item* % (\",\"+)` or `(item+ % \",\")?`")
        }
        Mistake::GreedyWithoutChoice => {
            Diagnostic::error(span, "#[greedy] belongs on an item with `?`, `*` or `+`")
                .help("to pick between alternatives, put #[prefer] at the start of the one that should win")
        }
        Mistake::UnknownBuiltin(ref name) => {
            Diagnostic::error(span, format!("there is no `@{}`", name))
                .help("there are `@text( … )`, `@spanned( … )` and `@span`")
        }
        Mistake::NotText(ref suffix) => {
            Diagnostic::error(span, "a token is written as a string, a char or a raw string").help(
                match suffix.as_str() {
                    "" => "put the text in double quotes",
                    "i" => "for any letter case, declare `#[ignore_case] token \"select\";`",
                    _ => "put a space after the closing quote",
                },
            )
        }
        Mistake::TokenIsOneString => {
            Diagnostic::error(span, "a token is one string, and then `;`")
                .help("put choices and repetitions in a regex, as in `r\"(a|b)+\"`, or write a rule")
        }
        Mistake::ListOfPatterns => {
            Diagnostic::error(span, "a list declares literals, each a token of its own")
                .help("for one token with several forms, write a regex, as in `token NAME = r\"a|b\";`")
        }
        Mistake::ReservedAndContextual => {
            Diagnostic::error(span, "a token cannot be both reserved and contextual")
                .help("#[reserved] makes it a token everywhere, and #[contextual] only where the rules allow it; keep one")
        }
        Mistake::ReservedAndSoft => {
            Diagnostic::error(span, "a word cannot be both reserved and soft")
                .help("#[reserved] keeps it from being a name, and #[soft] lets it be one; keep one")
        }
        Mistake::SoftPattern => {
            Diagnostic::error(span, "#[soft] is for literals, which always have the same text")
                .help("list the words: `#[soft(NAME)] token \"from\" | \"to\";`")
        }
        Mistake::LexerOfExtern(name) => {
            Diagnostic::error(span, format!("#[{name}] steers the built-in lexer, which `extern tokens` replaces"))
                .help("remove it from the struct")
        }
        Mistake::LinesAndIndentation => {
            Diagnostic::error(span, "a grammar cannot have both #[lines] and #[indentation]")
                .help("each declares NEWLINE; keep #[indentation] only if the rules need INDENT and DEDENT")
        }
        Mistake::ReservedAndPreferred => {
            Diagnostic::error(span, "a token cannot be both reserved and preferred")
                .help("#[reserved] makes it compete everywhere, and #[prefer] only where it can stand; keep one")
        }
        Mistake::LineEndOfLayout(attribute) => {
            Diagnostic::error(span, format!("with #[{attribute}], a line end is always read as NEWLINE"))
                .help("write NEWLINE in the rules, and declare no token for it")
        }
        Mistake::PushAndPop => {
            Diagnostic::error(span, "a token cannot both enter and leave a mode")
                .help("keep one of #[push] and #[pop]")
        }
        Mistake::SampleWithoutScan => {
            Diagnostic::error(span, "#[sample] is for a token with #[scan]")
                .help("remove it: texts for other tokens are made from their patterns")
        }
        Mistake::ResumableWithoutScan => {
            Diagnostic::error(span, "#[resumable] is for a token with #[scan]")
                .help("remove it: a pattern always goes on where a read has cut its text")
        }
        Mistake::TwoLexers => {
            Diagnostic::error(span, "a grammar with `extern tokens` has no lexer of its own")
                .help("list the token in the `extern tokens` block, and skip trivia in your lexer")
        }
        Mistake::ExternRegex => {
            Diagnostic::error(span, "an `extern` token has a name or a plain string, not a regex")
        }
        Mistake::HalfAValue => {
            Diagnostic::error(span, "an `extern` token with a value needs both a type and a `=>` block")
                .help("write `NUM: u32 = Token::Number(n) => { n };`")
        }
        Mistake::NoLiteralVariant => {
            Diagnostic::error(span, "`_` needs a variant that holds a `&str`, with no pattern after it")
                .help("write `_ = Token::Fixed;`, and the string \"+\" in a rule is `Token::Fixed(\"+\")`")
        }
        Mistake::TextOfExtern => {
            Diagnostic::error(span, "a parser of `extern tokens` does not see the text")
                .help("use `@span`, and keep the text in the struct")
        }
        Mistake::Repeated(ref what) => {
            Diagnostic::error(span, format!("{what} is given twice"))
        }
        Mistake::MisplacedAttribute(ref name, belongs_on) => {
            Diagnostic::error(span, format!("#[{name}] cannot stand here"))
                .help(format!("it belongs on {belongs_on}"))
        }
        Mistake::AttributeBeforeBar => {
            Diagnostic::error(span, "an attribute cannot stand before a `|`")
                .help("that of an alternative belongs after its `|`: `| #[left(1)] a:expr \"+\" b:expr`")
        }
        Mistake::AttributeAtTheEnd => {
            Diagnostic::error(span, "no item follows this attribute")
                .help("an attribute belongs before its item, as in `#[greedy] item*`, or at the start of its alternative, after the `|`")
        }
        Mistake::InnerAttribute => {
            Diagnostic::error(span, "a grammar has no inner attributes")
                .help("an attribute for the whole grammar belongs on the struct, without the `!`")
        }
        Mistake::MalformedAttribute(known) => {
            Diagnostic::error(span, format!("this #[{}] is malformed", known.name))
                .help(format!("write it like {}", known.example))
        }
        Mistake::UnknownAttribute(ref name, place) => {
        unknown_attribute(span, name, place)
        }
        Mistake::NestedTooDeep => {
            Diagnostic::error(span, format!("groups and arguments may nest {} deep", limits::NESTING))
                .help("make an inner part a rule of its own")
        }
        Mistake::TokensTooDeep(limit) => {
            Diagnostic::error(span, format!("this nests more than {limit} deep"))
        }
    }
}

fn foreign(span: Span, syntax: Foreign) -> Diagnostic {
    let (title, help) = match syntax {
        Foreign::Directive => (
            "there are no `%` directives",
            "declare a token with `token NUM = r\"[0-9]+\";`, and put #[left(1)] on an operator's alternative",
        ),
        Foreign::RuleKeyword => ("a rule needs no keyword", "write `name: Type = …;`"),
        Foreign::RustItem => (
            "a grammar holds one struct, and then only tokens and rules",
            "move this out of `grammar!`; actions see all that is in scope around it",
        ),
        Foreign::Braces => {
            ("a rule's alternatives have no braces around them", "write `name = a b | c;`")
        }
        Foreign::Brackets => (
            "square brackets mean nothing in a rule",
            "a class of characters is a regex, `r\"[a-z]\"`; an optional part is `( … )?`",
        ),
        Foreign::ThinArrow => ("an action follows `=>`, not `->`", "write `=> { … }`"),
        Foreign::Range => ("a range of characters is written as a regex", "write `r\"[a-z]\"`"),
        Foreign::Joiner => (
            "items in a sequence need nothing between them",
            "remove this; alternatives are separated by `|`",
        ),
        Foreign::OrderedChoice => (
            "alternatives are separated by `|`",
            "the next token decides between them; to try one first, start it with a predicate, as in `&(a b) a b | c`",
        ),
        Foreign::Slice => (
            "`$` means nothing in a rule",
            "the text of some items is `@text( … )`, and an entry rule always reads to the end",
        ),
        Foreign::Percent => (
            "`%` must follow a `*` or a `+`",
            "a list with separators is `item* % \",\"`; the empty alternative is `()`",
        ),
        Foreign::Caret => (
            "`^` means nothing in a rule",
            "for any letter case, declare `#[ignore_case] token \"select\";`",
        ),
    };
    Diagnostic::error(span, title).help(help)
}

fn expected(span: Span, what: &str, found: Option<&TokenTree>) -> Diagnostic {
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

fn unknown_attribute(span: Span, name: &str, place: Place) -> Diagnostic {
    let error = Diagnostic::error(span, format!("there is no attribute #[{name}] here"));
    let fitting: Vec<_> = KNOWN
        .iter()
        .filter(|known| known.places.contains(&place))
        .map(|known| known.name)
        .collect();
    let near = nearest(name, KNOWN.iter().map(|known| known.name));
    match KNOWN.iter().find(|known| Some(known.name) == near) {
        Some(near) if fitting.contains(&near.name) => {
            error.help(format!("did you mean #[{}]?", near.name))
        }
        Some(Known { name, belongs_on, .. }) => {
            error.help(format!("did you mean #[{name}]? it belongs on {belongs_on}"))
        }
        None if fitting.is_empty() => error,
        None => {
            error.help(format!("Foretoken's attributes for this place are {}", fitting.join(", ")))
        }
    }
}
