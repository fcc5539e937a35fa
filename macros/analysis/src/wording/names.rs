//! The messages about names.

use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Span, limits};

use crate::problem::NameProblem;
pub(crate) fn name_problem(problem: &NameProblem) -> Diagnostic {
    match *problem {
        NameProblem::Undefined { ref name, ref near } => {
            let text = &name.text;
            let error =
                Diagnostic::error(name.span, format!("there is no rule or token named `{text}`"));
            error.help(match near {
                _ if ["EOI", "eoi", "eof"].contains(&text.as_str()) => "the end of the input is written `EOF`; `parse` asks for it by itself after an entry rule".to_string(),
                Some(near) => format!("did you mean `{near}`?"),
                None if text == "SOI" => "an entry rule always starts at the start of the input, so remove this".to_string(),
                None if ["ε", "eps", "epsilon", "empty"].contains(&text.as_str()) => "the empty alternative is written `()`".to_string(),
                None if text == "skip" || text == "token" => "if this starts a declaration, the rule before it lacks its `;`".to_string(),
                None if text == "_" => "blanks are skipped between all tokens once you declare `skip r\"\\s+\";`, so remove this".to_string(),
                None if !text.contains(char::is_lowercase) => format!("declare it with `token {text} = r\"…\";`"),
                None => format!("define it with `{text} = …;`, or write \"{text}\" for the word itself"),
            })
        }
        NameProblem::UnknownUntil { ref pattern } => {
            Diagnostic::error(pattern.span, format!("{pattern} is no token of this grammar, so recovery would never find it"))
                .help("`until` takes the tokens that end the rule or follow it")
        }
        NameProblem::Duplicate { ref name, span, first } => duplicate(name, span, first),
        NameProblem::FragmentInRule { ref name } => {
            let text = &name.text;
            Diagnostic::error(
                name.span,
                format!("`{text}` is a fragment, which only a regex can use"),
            )
            .help(format!("declare it with `token`, or write r\"(?&{text})\" here"))
        }
        NameProblem::SoftWithoutName { ref name, ref near } => Diagnostic::error(
            name.span,
            format!(
                "#[soft] needs the token that its words may stand for, and `{}` is none",
                name.text
            ),
        )
        .help(match near {
            Some(near) => format!("did you mean `{near}`?"),
            None => "name a token with a regex, as in `token NAME = r\"[a-z]+\";`".to_string(),
        }),
        NameProblem::DuplicateRule { ref name, first } => duplicate(&name.text, name.span, first)
            .help("give all its alternatives in one rule, with `|` between them"),
        NameProblem::NoEntry { ref grammar, ref first_rule } => {
            let title =
                format!("`{}` has no entry rule, so nothing can be parsed with it", grammar.text);
            match first_rule {
                Some(rule) => Diagnostic::error(rule.span, title).help(format!(
                    "put `pub` before the rule to start from: `pub {} = …;`",
                    rule.text
                )),
                None => Diagnostic::error(grammar.span, title)
                    .help("add one, such as `pub greeting = \"hello\";`"),
            }
        }
        NameProblem::EntryWithParameters { ref name } => Diagnostic::error(
            name.span,
            format!("`{}` takes arguments, so it cannot be an entry rule", name.text),
        )
        .help(format!(
            "make a rule that gives it its arguments the entry: `pub start = {}<…>;`",
            name.text
        )),
        NameProblem::WrongArgumentCount { ref name, wanted, given } => {
            let count = |count| match count {
                0 => "no arguments".to_string(),
                1 => "1 argument".to_string(),
                _ => format!("{count} arguments"),
            };
            Diagnostic::error(
                name.span,
                format!("`{}` takes {}, but is given {}", name.text, count(wanted), count(given)),
            )
        }
        NameProblem::SkipInRule { ref name } => Diagnostic::error(
            name.span,
            format!("`{}` is a skip, so no rule ever sees it", name.text),
        )
        .help("remove it here, or declare it with `token` to make it count"),
        NameProblem::UnlistedExtern { ref pattern } => {
            Diagnostic::error(pattern.span, format!("{pattern} is not among the `extern tokens`"))
                .help(format!("list it there: `{pattern} = Token::…;`"))
                .help("if one variant holds the text of all such tokens, `_ = Token::Fixed;` stands for every plain string")
        }
        NameProblem::AmbiguousString { ref pattern, ref a, ref b } => Diagnostic::error(
            pattern.span,
            format!("{pattern} could mean the token {a} or the token {b}"),
        )
        .help("write the token's name"),
        NameProblem::UndefinedMode { ref name, ref near } => {
            Diagnostic::error(name.span, format!("there is no mode named `{}`", name.text)).help(
                match near {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("declare it with `mode {} {{ … }}`", name.text),
                },
            )
        }
        NameProblem::ModeNeverEntered { ref name } => Diagnostic::error(
            name.span,
            format!("nothing enters the mode `{}`, so its tokens can never be read", name.text),
        )
        .help(format!("put #[push({})] on the token that starts it", name.text)),
        NameProblem::TooManyTokens { span } => Diagnostic::error(
            span,
            format!("a grammar may have at most {} tokens and skips", limits::TERMINALS),
        ),
        NameProblem::UnusedRule { ref name } => {
            Diagnostic::warning(name.span, format!("no entry rule uses the rule `{}`", name.text))
                .help("remove it, make it `pub`, or put #[allow(unused)] on it")
        }
        NameProblem::UnusedToken { ref name, span } => {
            Diagnostic::warning(span, format!("no rule uses the token {name}"))
                .help("remove it, or put #[allow(unused)] on it to keep its text reserved")
        }
    }
}

fn duplicate(name: &str, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error(span.max(first), format!("`{name}` is defined twice"))
        .related(span.min(first), format!("`{name}` is first defined here"))
}
