//! The messages about conflicts between tokens.

use foretoken_core::format::{Id, ModeId, TerminalId};
use foretoken_ir::terminals::Terminals;
use foretoken_model::diagnostic::Diagnostic;
use foretoken_model::{Grammar, Token, shorten};

use super::advice::{Caution, GUESS, PICKS_READING, PROVED, changed_rules};
use crate::token_conflicts::{
    self, Change, Cure, Finding, Kind, Lexeme, Loss, Obstacle, Standing, TokenEdit,
};

const CONTEXTUAL_STRUCT: &str =
    "put #[contextual] on the struct, so that a token counts only where the rules allow it";

/// Tokens of a reading that are shown before the place where it parts from the other, and from there on.
const SHOWN_BEFORE: usize = 3;
const SHOWN_AFTER: usize = 5;

pub(crate) fn token_conflict(
    grammar: &Grammar,
    terminals: &Terminals,
    finding: &Finding,
    cures: &[Cure],
) -> Diagnostic {
    let (title, reason) = title_and_reason(grammar, finding);
    let mut diagnostic =
        Diagnostic { severity: finding.severity, ..Diagnostic::error(finding.span, title) };
    diagnostic.notes = example(terminals, finding);
    diagnostic.notes.push(reason);

    let mut helps: Vec<_> = cures.iter().map(|cure| describe_cure(grammar, cure)).collect();
    helps.extend(unchecked_help(finding).filter(|_| cures.is_empty()).map(|help| vec![help]));
    let thief = &finding.thief.token;
    let place = if thief.is_skip {
        format!("the skip {}", thief.written())
    } else if thief.pattern.is_some() && is_declared(grammar, thief) {
        thief.written()
    } else {
        "the struct".to_string()
    };
    let allow = |condition: &str| format!("if {condition}, put #[allow(stolen_text)] on {place}");
    if let Some(condition) = cheapest_to_allow(finding, cures) {
        helps.insert(0, vec![allow(condition)]);
        add_helps(&mut diagnostic, &helps);
        return diagnostic;
    }
    add_helps(&mut diagnostic, &helps);
    diagnostic.help(allow(match finding.kind {
        Kind::CarriageReturn => "no input has CRLF",
        _ => "this is meant",
    }))
}

/// What the author must grant, where to leave the conflict costs less than any cure.
fn cheapest_to_allow(finding: &Finding, cures: &[Cure]) -> Option<&'static str> {
    if !cures.iter().all(|cure| cure.loss.is_known()) {
        None
    } else if matches!(finding.kind, Kind::NeedsBlank(_)) {
        Some("a blank always parts the two")
    } else {
        let cuts_word = cures.iter().any(|cure| matches!(cure.loss, Loss::Word(_)));
        cuts_word.then_some("that text may be refused")
    }
}

/// Adds helps that are alternatives to one another. Each is a first line, and then any details.
pub(super) fn add_helps(diagnostic: &mut Diagnostic, helps: &[Vec<String>]) {
    for (index, lines) in helps.iter().enumerate() {
        diagnostic.notes.push(format!("help: {}{}", if index == 0 { "" } else { "or " }, lines[0]));
        diagnostic.notes.extend_from_slice(&lines[1..]);
    }
}

fn title_and_reason(grammar: &Grammar, finding: &Finding) -> (String, String) {
    let thief = finding.thief.token.written();
    let victim = finding.victim.token.written();
    let is_same = finding.thief.terminal == finding.victim.terminal;
    let misplaced = match finding.kind.standing() {
        Some(Standing::Misplaced) => format!(", though {thief} cannot stand there"),
        _ => String::new(),
    };
    let longest = format!("the longest match wins{misplaced}");
    match finding.kind {
        Kind::SameText(_) => (
            format!("{thief} takes text that is meant for {victim}"),
            format!("{thief} wins where both match the same text{misplaced}"),
        ),
        Kind::Longer(_) if is_same => (format!("{thief} does not stop before the token after it"), longest),
        Kind::Longer(_) => (format!("{thief} swallows {victim} and what follows it"), longest),
        Kind::NeedsBlank(_) if is_same => (format!("{thief} swallows the token after it, unless a blank parts them"), longest),
        Kind::NeedsBlank(_) => (format!("{thief} swallows {victim} and what follows it, unless a blank parts them"), longest),
        Kind::Trivia => (
            format!("{thief} takes text that the skip {victim} is meant to drop"),
            "a skip competes as a token does, and loses to a longer match or to a contextual one".to_string(),
        ),
        Kind::Skipped => (format!("the skip {thief} swallows the token {victim}"), longest),
        Kind::HiddenName => (
            format!("the keyword {thief} hides {victim} where both may stand"),
            "the word is read as the keyword, whatever comes after it".to_string(),
        ),
        Kind::Shadowed if !finding.thief.token.is_preferred => (
            format!("a predicate reads {thief} where {victim} starts"),
            "a predicate is asked first, and decides the token too, even against a longer one".to_string(),
        ),
        Kind::Shadowed => (
            format!("{victim} is never read where {thief} may stand too"),
            format!("{thief} has #[prefer], so it wins over every longer token that does not"),
        ),
        Kind::SoftWord => (
            format!("four tokens do not tell the soft word {thief} from {victim}"),
            "the parser looks no further, and takes the word as the keyword".to_string(),
        ),
        Kind::Absent(mode) => (
            format!("{victim} can never be read here, as the mode `{}` has no such token", mode_name(grammar, mode)),
            "a token that is declared exists only in the modes that declare it".to_string(),
        ),
        Kind::LoneLetter => (
            format!("{victim} needs a blank before a letter, though not before a number"),
            "a literal counts only as a whole word".to_string(),
        ),
        Kind::CarriageReturn if finding.example.read.is_accepted => (
            format!("with CRLF, {thief} leaves the CR in the token before it"),
            "files that are saved on Windows end their lines so".to_string(),
        ),
        Kind::CarriageReturn => (
            format!("{thief} does not match CRLF"),
            "files that are saved on Windows end their lines so".to_string(),
        ),
        Kind::Layout(Obstacle::LastLine) => (
            "the rules do not allow the NEWLINE that closes the last line".to_string(),
            "the end of the text is a NEWLINE too, whether or not the line has a line end".to_string(),
        ),
        Kind::Layout(obstacle) => (
            format!("the rules need {victim} here, where it cannot come"),
            match obstacle {
                Obstacle::Brackets => "a line end counts only outside `( )`, `[ ]` and `{ }`, and one of those is open",
                Obstacle::WithinLine => "a block opens and closes only at the start of a line",
                _ if grammar.indentation.is_some() => "under #[indentation], a blank line gives no token",
                _ => "blank lines at the end of the text give no token",
            }
            .to_string(),
        ),
    }
}

/// The text, and its two readings.
fn example(terminals: &Terminals, finding: &Finding) -> Vec<String> {
    let example = &finding.example;
    let fate = match (example.read.is_accepted, finding.kind) {
        (false, _) => "is refused",
        (true, Kind::CarriageReturn) => "is misread",
        (true, _) => "has two readings",
    };
    let is_lines = example.text.contains('\n')
        && !example.text.contains(|character: char| character.is_control() && character != '\n')
        && example.text.lines().all(|line| !line.ends_with(' '))
        && !example.text.trim().is_empty();
    let mut lines = if is_lines {
        let shown = example.text.lines().map(|line| format!("    | {line}").trim_end().to_string());
        [format!("this text {fate}:")].into_iter().chain(shown).collect()
    } else {
        vec![format!("{} {fate}", quoted(&example.text))]
    };
    let reading = |lexemes: &[Lexeme]| describe_reading(terminals, finding, lexemes);
    match finding.kind {
        Kind::CarriageReturn if example.read.is_accepted => {
            lines.push(format!("the lexer reads  {}", reading(&example.read.lexemes)))
        }
        Kind::CarriageReturn | Kind::Layout(_) | Kind::Absent(_) | Kind::LoneLetter => {}
        _ => {
            lines.push(format!("the rules allow  {}", reading(&example.meant)));
            lines.push(format!("the lexer reads  {}", reading(&example.read.lexemes)));
        }
    }
    lines
}

/// Such as `KEY("a") "=" VALUE("b")`.
fn describe_reading(terminals: &Terminals, finding: &Finding, lexemes: &[Lexeme]) -> String {
    let example = &finding.example;
    let parties = [finding.thief.terminal, finding.victim.terminal];
    let is_shown = |lexeme: &&Lexeme| {
        lexeme.terminal < terminals.first_trivia
            || parties.contains(&lexeme.terminal)
            || !example.text[lexeme.span.clone()].trim().is_empty()
    };
    let word = |lexeme: &Lexeme| {
        let terminal = &terminals.all[lexeme.terminal];
        let text = &example.text[lexeme.span.clone()];
        match terminals.token(lexeme.terminal) {
            Some(token) if token.is_skip => format!("skip({text:?})"),
            Some(token) if token.is_regex() => format!("{}({:?})", terminal.written, shorten(text)),
            _ => terminal.written.clone(),
        }
    };
    let words = |lexemes: &[Lexeme]| -> Vec<_> {
        lexemes
            .iter()
            .filter(|lexeme| ![TerminalId::END, TerminalId::INVALID].contains(&lexeme.terminal))
            .filter(is_shown)
            .map(word)
            .collect()
    };
    let (before, after) = lexemes.split_at(example.parting().min(lexemes.len()));
    let mut before = words(before);
    let mut after = words(after);
    if before.len() > SHOWN_BEFORE + 1 {
        before.splice(..before.len() - SHOWN_BEFORE, ["…".to_string()]);
    }
    if after.len() > SHOWN_AFTER + 1 {
        after.splice(SHOWN_AFTER.., ["…".to_string()]);
    }
    [before, after].concat().join(" ")
}

pub(super) fn describe_cure(grammar: &Grammar, cure: &Cure) -> Vec<String> {
    let mut lines = describe_edits(grammar, &cure.edits);
    lines.push(match &cure.loss {
        Loss::Nothing => format!("    {PROVED}"),
        Loss::NoneFound => format!("    {GUESS}"),
        Loss::Word(text) => format!("    but then a word is cut in two in {}", quoted(text)),
        Loss::Text(text) => format!("    but then {} is refused", quoted(text)),
    });
    lines
}

/// What a tool says of a cure that it has made. Returns `None` if there is nothing to check.
pub fn caution_for_cure(cure: &Cure) -> Option<Caution> {
    let check = match cure.edits[..] {
        [TokenEdit::Token(_, Change::Contextual)] if cure.loss == Loss::Nothing => return None,
        [TokenEdit::ContextualStruct] => {
            "a keyword is now a name too, where it cannot stand itself; declare it #[reserved] to forbid that"
        }
        _ => PICKS_READING,
    };
    let kind = if cure.loss == Loss::Nothing { PROVED } else { GUESS };
    Some(Caution { kind, notes: vec![format!("help: {check}")] })
}

/// One line that says what to do, and then any rules that change.
fn describe_edits(grammar: &Grammar, edits: &[TokenEdit]) -> Vec<String> {
    let steps = edits.iter().filter_map(|edit| match edit {
        TokenEdit::ContextualStruct => Some(CONTEXTUAL_STRUCT.to_string()),
        TokenEdit::Token(token, change) => Some(describe_change(grammar, token, change)),
        TokenEdit::Guard(_) => None,
    });
    let mut steps: Vec<_> = steps.collect();
    let guards = token_conflicts::guards(edits);
    if !guards.is_empty() {
        steps.push("let a predicate decide:".to_string());
    }
    let rules = changed_rules(&guards, &token_conflicts::apply(grammar, edits));
    [steps.join(", and ")]
        .into_iter()
        .chain(rules.iter().map(|line| format!("    {line}")))
        .collect()
}

fn describe_change(grammar: &Grammar, token: &Token, change: &Change) -> String {
    let name = token.written();
    let put = |attribute: &str| put_on(grammar, token, attribute);
    match change {
        Change::Contextual if token.reserved => format!("take #[reserved] off {name}"),
        Change::Contextual => put("#[contextual]"),
        Change::Prefer if token.reserved => format!("{} in place of #[reserved]", put("#[prefer]")),
        Change::Prefer => put("#[prefer]"),
        Change::Priority(level) => put(&format!("#[priority({level})]")),
        Change::Soft(victim) => format!(
            "put #[soft({victim})] on {name} in place of #[contextual], so that the next tokens decide"
        ),
        Change::Pattern(pattern) if token.is_skip => {
            format!("leave the token's text out of the skip: `skip {pattern};`")
        }
        Change::Pattern(pattern) if token.name.is_some() => {
            format!("make it `token {name} = {pattern};`")
        }
        Change::Pattern(pattern) => format!("write {pattern} for each {name}"),
        Change::DeclareIn(ModeId::MAIN) => "declare it outside the modes too".to_string(),
        Change::DeclareIn(mode) => {
            format!("declare it in `mode {} {{ … }}` too", mode_name(grammar, *mode))
        }
    }
}

/// What to do where no edit could be tried.
fn unchecked_help(finding: &Finding) -> Option<String> {
    let example = &finding.example;
    Some(match finding.kind {
        Kind::CarriageReturn => format!(
            "put #[lines] on the struct, and write NEWLINE for {}; it is any line end, and closes the last line too",
            finding.thief.token.written()
        ),
        Kind::Layout(Obstacle::LastLine) => {
            "end each line with it, as in `(line NEWLINE)*`".to_string()
        }
        Kind::Layout(Obstacle::Brackets) => {
            "write those brackets as regexes, such as r\"\\(\", which are not counted".to_string()
        }
        Kind::Layout(Obstacle::WithinLine) => {
            "put a NEWLINE before it, as in `head NEWLINE INDENT line+ DEDENT`".to_string()
        }
        Kind::Layout(Obstacle::BlankLine) => {
            "leave this NEWLINE out, or make it optional".to_string()
        }
        Kind::SoftWord => {
            "start the keyword's alternative with a predicate that reads as far as the difference"
                .to_string()
        }
        Kind::Shadowed => format!(
            "put the alternative with {} first, and start it with a predicate too",
            finding.victim.token.written()
        ),
        Kind::Absent(_) | Kind::LoneLetter => return None,
        _ if !finding.thief.token.is_regex() => return None,
        _ => {
            let taken = example.read.lexemes.get(example.parting())?;
            format!(
                "change {} so that it does not match {}",
                finding.thief.token.written(),
                quoted(&example.text[taken.span.clone()])
            )
        }
    })
}

/// How to give a token an attribute. One that stands only in the rules must be declared for that.
pub(super) fn put_on(grammar: &Grammar, token: &Token, attribute: &str) -> String {
    let name = token.written();
    match (token.is_skip, is_declared(grammar, token)) {
        (true, _) => format!("put {attribute} on the skip {name}"),
        (false, true) => format!("put {attribute} on {name}"),
        (false, false) => format!("declare `{attribute} token {name};`"),
    }
}

fn is_declared(grammar: &Grammar, token: &Token) -> bool {
    grammar.tokens.iter().any(|declared| declared.span == token.span)
}

fn mode_name(grammar: &Grammar, mode: ModeId) -> &str {
    mode.index().checked_sub(1).map_or("main", |index| &grammar.modes[index].text)
}

pub(super) fn quoted(text: &str) -> String {
    if text.contains(|character: char| character.is_control() || character == '`')
        || text.trim() != text
        || text.is_empty()
    {
        format!("{:?}", shorten(text))
    } else {
        format!("`{}`", shorten(text))
    }
}
