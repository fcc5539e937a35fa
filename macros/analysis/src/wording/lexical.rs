//! The messages about patterns and tokens.

use std::ops::Range;

use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Grammar, Pattern, Token, limits};
use unicode_width::UnicodeWidthStr;

use super::token_conflicts::{add_helps, describe_cure, put_on, quoted};
use crate::problem::{Bulk, TokenProblem, Unsupported};
use crate::token_conflicts::{Advice, Priority, TieAdvice};

/// `advice` has an entry for each tie among the problems, in order.
pub(crate) fn token_problems(
    grammar: &Grammar,
    problems: &[TokenProblem],
    advice: &Advice,
) -> Vec<Diagnostic> {
    let mut ties = advice.ties.iter();
    let word = |problem: &TokenProblem| {
        let tie = problem.tied_tokens().and_then(|tokens| Some((tokens, ties.next()?)));
        if let Some(error) = tie_by_case(grammar, problem) {
            return error;
        }
        let mut diagnostic = token_problem(problem);
        let mut helps = Vec::new();
        if let Some(cure) = advice.cure.as_ref().filter(|_| problem.is_tie()) {
            helps.push(describe_cure(grammar, cure));
        }
        match (tie, problem) {
            (Some((tokens, tie)), _) => helps.extend(tie_helps(grammar, tokens, tie)),
            (_, TokenProblem::TokenNeverWins { .. }) => helps.push(vec![
                "remove it, or put a higher #[priority] on its `token` declaration".to_string(),
            ]),
            _ => {}
        }
        add_helps(&mut diagnostic, &helps);
        diagnostic
    };
    problems.iter().map(word).collect()
}

/// Each help is a few lines. Those that lose no text come first.
fn tie_helps(grammar: &Grammar, tokens: [&Token; 2], advice: &TieAdvice) -> Vec<Vec<String>> {
    let level = tokens[0].priority.max(tokens[1].priority).unwrap_or(0).saturating_add(1);
    let sides = || tokens.iter().zip(&advice.priorities);
    let mut priority = match sides().find(|(_, cost)| **cost == Priority::NoLossFound) {
        Some((harmless, _)) if advice.priorities[0] != advice.priorities[1] => {
            vec![put_on(grammar, harmless, &format!("#[priority({level})]"))]
        }
        _ => vec![format!(
            "put #[priority({level})] on the `token` declaration of the one that should win"
        )],
    };
    for (token, cost) in sides() {
        if let Priority::Loses(text) = cost {
            let name = token.written();
            priority.push(format!("    with it on {name}, {} is refused", quoted(text)));
        }
    }
    priority.push("    it settles only the same text: a longer match still wins, unless the other has #[prefer]".to_string());

    let guards = advice.guards.iter().map(|cure| describe_cure(grammar, cure));
    let apart = vec!["change one so that they share no text".to_string()];
    if advice.priorities.contains(&Priority::NoLossFound) {
        [priority].into_iter().chain(guards).chain([apart]).collect()
    } else {
        guards.chain([apart, priority]).collect()
    }
}

/// A name in one letter case ties with every keyword that has any. That is one fault, so it gets the same words each time.
fn tie_by_case(grammar: &Grammar, problem: &TokenProblem) -> Option<Diagnostic> {
    let TokenProblem::TokensTie { a, b, text } = problem else { return None };
    let (name, word) = if a.is_regex() { (a, b) } else { (b, a) };
    let is_by_case = (word.ignore_case || grammar.ignore_case)
        && !word.is_regex()
        && name.is_regex()
        && !name.ignore_case;
    (is_by_case && !word.contextual).then(|| {
        Diagnostic::error(name.span, format!("{} matches keywords in only some of their letter cases", name.written()))
            .note(format!("it matches {text:?}, but not in every letter case, so that keyword is no special case of it"))
            .help("put #[ignore_case] on its `token` declaration; that of the struct covers only plain strings")
    })
}

fn token_problem(problem: &TokenProblem) -> Diagnostic {
    match *problem {
        TokenProblem::BadRegex { ref pattern, ref place, ref reason } => {
            let error = pointing(Diagnostic::error(pattern.span, format!("this regex is malformed: {reason}")), pattern, place);
            if pattern.text.contains(char::is_alphanumeric) || pattern.text.len() > 3 {
                return error;
            }
            error.help(format!("for the text itself, write a plain string: {:?}", pattern.text))
        }
        TokenProblem::UnsupportedRegex { ref pattern, ref place, what } => {
            let (title, help) = match what {
                Unsupported::Anchor => (
                    "a token cannot have an anchor, because it starts where the last one ended",
                    r"remove it; the characters themselves are `\^` and `\$`, and `(?![^\n])` at the end tests for the end of a line".to_string(),
                ),
                Unsupported::LookBehind => (
                    "a token cannot look at the text before it",
                    "put #[contextual] on the token or the struct to let the parser choose, or use a mode".to_string(),
                ),
                Unsupported::TestBeforeEnd => (
                    "a token can test the next character only at its end",
                    "move the test there, or put #[scan(function)] on the token to find its end in Rust".to_string(),
                ),
                Unsupported::TestOfText => (
                    "a token can test only one character after it",
                    r#"write one character or a class, as in `(?![0-9.])`. For text up to a delimiter such as "{{", write a rule: `text: &str = @text(#[greedy] (r"[^{]+" | r"\{(?!\{)")+);`. Or put #[scan(function)] on the token to find its end in Rust"#.to_string(),
                ),
                Unsupported::UnclearBoundary => (
                    r"what stands before this `\b` may or may not end in a word character",
                    r"say what must hold of the next character: `(?!\w)` or `(?=\w)`".to_string(),
                ),
                Unsupported::UnicodeBoundaryInBytes => (
                    r"under #[bytes], `\b` sees only the next byte, which cannot tell a letter beyond ASCII",
                    r"write `(?-u:\b)` for ASCII words, or `(?-u:(?![\w\x80-\xFF]))` to count every other byte as a letter".to_string(),
                ),
                Unsupported::FragmentIsNoClass => (
                    "inside a class, a fragment must be one class or one character",
                    r#"make it one, as in `fragment SPACE = r"[ \t]";`, or use it outside the brackets"#.to_string(),
                ),
                Unsupported::FragmentInRange => (
                    "a fragment cannot be an end of a range",
                    r"write the character itself, or `\-` for a hyphen".to_string(),
                ),
                Unsupported::TooManyTests => (
                    "this token has too many different tests of the next character",
                    format!("it may have {}; make it several tokens", limits::NEXT_TESTS),
                ),
            };
            pointing(Diagnostic::error(pattern.span, title), pattern, place).help(help)
        }
        TokenProblem::UndefinedFragment { ref pattern, ref place, ref near } => {
            let name = &pattern.text[place.clone()];
            pointing(Diagnostic::error(pattern.span, format!("there is no fragment named `{name}`")), pattern, place).help(match near {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("declare it: `fragment {name} = r\"…\";`"),
            })
        }
        TokenProblem::RecursiveFragment { ref name } => {
            Diagnostic::error(name.span, format!("the fragment `{}` contains itself", name.text))
                .help("a pattern cannot nest; use a rule, or put #[scan(function)] on the token")
        }
        TokenProblem::PatternTooLarge { span } => {
            Diagnostic::error(span, "this pattern is too large once its fragments are written out").note(format!(
                "it may then have {} bytes, and fragments may nest {} deep",
                limits::PATTERN_BYTES,
                limits::FRAGMENT_DEPTH
            ))
        }
        TokenProblem::EmptyToken { ref pattern } => {
            let help = if pattern.is_regex {
                "make it need a character, with `+` in place of `*`; a rule can make the token optional with `?`"
            } else {
                "for an alternative that matches nothing, write `()`"
            };
            Diagnostic::error(
                pattern.span,
                format!("{pattern} matches the empty text, so the lexer could never move on"),
            )
            .help(help)
        }
        TokenProblem::ImpossibleToken { ref pattern } => {
            let error = Diagnostic::error(pattern.span, format!("{pattern} matches no text at all"));
            if !pattern.text.contains('\r') && !pattern.text.contains(r"\r") {
                return error;
            }
            error.help(r"under #[lines] and #[indentation], `\n` stands for every line end, so `\r` is not needed")
        }
        TokenProblem::TokensTie { ref a, ref b, ref text } => {
            let (first, second) = if a.span < b.span { (a, b) } else { (b, a) };
            let why = if a.contextual && b.contextual {
                "both are contextual, but there is a place where the parser accepts either"
            } else {
                "neither is a special case of the other, as a keyword is of a name"
            };
            Diagnostic::error(second.span, format!("{} and {} both match {text:?}, and nothing says which wins", first.written(), second.written()))
                .note(why)
                .related(first.span, format!("this also matches {text:?}"))
        }
        TokenProblem::TokenNeverWins { ref loser, ref winner, ref text } => {
            Diagnostic::error(
                loser.span,
                format!(
                    "{} is never read: other tokens win every text that it matches",
                    loser.written()
                ),
            )
            .note(format!("{text:?} is read as {}", winner.written()))
            .related(winner.span, format!("this wins {text:?}"))
        }
        TokenProblem::TokenSwallowed { ref token, ref skip, ref text } => {
            Diagnostic::error(token.span, format!("the skip {} can swallow the token {}", skip.written(), token.written()))
                .note(format!("the longest match wins, so all of {text:?} is skipped and the token in it is lost"))
                .help(r#"leave the token's text out of the skip, as r"[ \t]+" leaves out line ends; if this is meant, put #[priority(1)] on the token"#)
                .related(skip.span, "this is the skip")
        }
        TokenProblem::TooManyClasses { span } => {
            Diagnostic::error(
                span,
                format!(
                    "the tokens tell more than {} classes of characters apart",
                    limits::CHARACTER_CLASSES
                ),
            )
            .note("each character that stands in a literal is a class of its own")
            .help("match the rarer words with one pattern, and tell them apart in a `=>?` action")
        }
        TokenProblem::LexerTooLarge { span, bulk } => {
            let error = |subject: &str| Diagnostic::error(span, format!("{subject} the lexer too large: its automaton may have {} states", limits::DFA_STATES));
            let loosely = "match more loosely and check the rest in a `=>?` action, or put #[scan(function)] on the token";
            match bulk {
                Bulk::CountedRepetition => error("this makes")
                    .note("a long counted repetition does that, and so does one after a loop that it overlaps, as in `(a|b)*a(a|b){30}`")
                    .help(loosely),
                Bulk::Literals { count, characters } => error(&format!("{count} literals make"))
                    .note(format!("they have {characters} characters, and each takes a state unless another literal starts alike"))
                    .help("write each phrase as its words, as in `\"turn\" \"on\"`, or match them with one pattern and look them up in a `=>?` action"),
                Bulk::Other => error("this makes")
                    .note("each place in a pattern takes a state, so a long list of phrases does that, and so does a loop that overlaps much of what follows it")
                    .help(loosely),
            }
        }
        TokenProblem::RegexLikeLiteral { ref pattern } => {
            let regex = Pattern { is_regex: true, ..pattern.clone() };
            Diagnostic::warning(
                pattern.span,
                format!("{pattern} is a plain string, so it matches just those characters"),
            )
            .help(format!("write {regex} for a regex, or put #[allow(regex_like_literal)] on the rule or the `token` that it stands in"))
        }
    }
}

/// Stable Rust cannot underline part of a string, so the line is drawn here.
fn pointing(error: Diagnostic, pattern: &Pattern, place: &Range<usize>) -> Diagnostic {
    let text = &pattern.text;
    let (before, rest) = text.split_at_checked(place.start).unwrap_or((text, ""));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let rest = rest.split('\n').next().unwrap_or_default();
    let width = rest.get(..place.len()).unwrap_or(rest).width().max(1);
    error.note(format!("    {before}{rest}")).note(format!(
        "    {}{}",
        " ".repeat(before.width()),
        "^".repeat(width)
    ))
}
