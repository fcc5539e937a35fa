//! From LaTeX to plain text of the same length, so that every place stays where it is.

use crate::reader::signs::{is_bar_or_quote, run_length};

const ARROWS: [&str; 7] =
    ["to", "rightarrow", "longrightarrow", "Rightarrow", "Longrightarrow", "mapsto", "Coloneqq"];
/// Commands that only choose a font for their argument.
#[rustfmt::skip]
const FONTS: [&str; 15] = [
    "text", "texttt", "textbf", "textit", "textrm", "textsf", "textsc", "mathrm", "mathit", "mathbf",
    "mathtt", "mathsf", "mbox", "emph", "operatorname",
];
const SPACES: [&str; 9] =
    ["quad", "qquad", "left", "right", "big", "Big", "nonumber", "notag", "item"];

/// Whether a text has one of LaTeX's arrows. Only then are `&`, `$` and `\\` LaTeX's too.
pub fn is_latex(text: &str) -> bool {
    let mut commands = text.lines().filter(|line| !line.contains("->") && !line.contains('→'));
    commands.any(|line| {
        let mut starts = line.match_indices('\\').filter(|(at, _)| !is_quoted(line, *at));
        starts.any(|(at, _)| ARROWS.contains(&command_name(&line[at..])))
    })
}

pub fn plain_text(text: &str) -> String {
    let is_latex = is_latex(text);
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if is_latex && line.trim_start().starts_with('%') {
            plain += &(" ".repeat(line.len() - 1) + "\n");
            continue;
        }
        // A single `$` on a line is the end of input, and no formula.
        let dollars = line.matches('$').count() - line.matches("\\$").count();
        let has_formulas = is_latex && dollars.is_multiple_of(2);
        let mut offset = 0;
        while let Some(next) = line[offset..].chars().next() {
            let rest = &line[offset..];
            let change = match next {
                '$' if has_formulas => Some((1, String::new())),
                '$' => lone_formula(rest),
                _ if is_quoted(line, offset) && next == '\\' => symbol(rest).filter(|_| is_latex),
                _ => symbol(rest).or_else(|| layout(rest).filter(|_| is_latex)),
            };
            let (length, replacement) = change.unwrap_or((next.len_utf8(), next.to_string()));
            plain += &replacement;
            plain += &" ".repeat(length - replacement.len());
            offset += length;
        }
    }
    plain
}

fn is_quoted(line: &str, offset: usize) -> bool {
    let before = &line[..offset];
    let opener = before.strip_suffix(|last: char| last != '|' && is_bar_or_quote(last));
    opener.is_some_and(|rest| !rest.ends_with(|last: char| last.is_alphanumeric() || last == '\''))
}

/// The letters after the backslash that a text starts with.
fn command_name(text: &str) -> &str {
    let name = text.strip_prefix('\\').unwrap_or_default();
    &name[..run_length(name, |next| next.is_ascii_alphabetic())]
}

/// The length of a command for a sign of the notation, and the sign.
fn symbol(text: &str) -> Option<(usize, String)> {
    let name = command_name(text);
    let sign = match name {
        _ if ARROWS.contains(&name) => "->",
        "mid" | "vert" => "|",
        "eps" | "epsilon" | "varepsilon" => "ε",
        "lambda" => "λ",
        "Lambda" => "Λ",
        "dots" | "ldots" | "cdots" => "...",
        _ => return None,
    };
    Some((1 + name.len(), sign.to_string()))
}

/// Question sites have plain text with a formula in it, as in `A -> a | $\epsilon$`.
fn lone_formula(text: &str) -> Option<(usize, String)> {
    let (length, sign) = symbol(&text[1..])?;
    text[1 + length..].starts_with('$').then_some((length + 2, sign))
}

/// The length of the LaTeX at the start of a text, and the plain text for it, which is never longer.
fn layout(text: &str) -> Option<(usize, String)> {
    let name = command_name(text);
    let after = text.get(1 + name.len()..).unwrap_or_default();
    let replace = |old: &str, new: &str| text.starts_with(old).then(|| (old.len(), new.into()));
    match name {
        "begin" | "end" => {
            let mut rest = after;
            while let Some((_, later)) = argument(rest) {
                rest = later;
            }
            Some((text.len() - rest.len(), String::new()))
        }
        "langle" => {
            let (inner, rest) = within_reach(after).split_once("\\rangle")?;
            let length = 1 + name.len() + within_reach(after).len() - rest.len();
            let unwrapped = argument(inner.trim().trim_start_matches(|next| next != '{'));
            let name = unwrapped.map_or(inner, |(name, _)| name).trim();
            name.is_ascii().then(|| (length, format!("<{name}>")))
        }
        _ if FONTS.contains(&name) => {
            let (inner, rest) = argument(after)?;
            let shown = inner.strip_prefix('\\').filter(|sign| sign.len() == 1).unwrap_or(inner);
            let lead = text.len() - rest.len() - 1 - shown.len();
            Some((text.len() - rest.len(), " ".repeat(lead) + shown))
        }
        _ if SPACES.contains(&name) => Some((1 + name.len(), String::new())),
        "" if text.starts_with("\\\\") => Some((2, " \n".to_string())),
        "" if text.starts_with('\\') => match after.chars().next()? {
            ';' | ',' | ':' | '!' | ' ' | '[' | ']' | '(' | ')' => Some((2, String::new())),
            sign @ ('{' | '}' | '$' | '#' | '&' | '%' | '_' | '|') => Some((2, format!(" {sign}"))),
            _ => None,
        },
        "" if text.starts_with("_{") => {
            let (index, rest) = argument(&text[1..]).filter(|(index, _)| index.is_ascii())?;
            Some((text.len() - rest.len(), format!("_{index}")))
        }
        _ => [
            ("&", ""),
            ("~", ""),
            ("^\\prime", "'"),
            ("^{\\prime}", "'"),
            ("^{'}", "'"),
            ("^*", "*"),
            ("^+", "+"),
        ]
        .into_iter()
        .find_map(|(old, new)| replace(old, new)),
    }
}

/// What stands in the braces that a text starts with, and what follows them.
fn argument(text: &str) -> Option<(&str, &str)> {
    let inner = within_reach(text).strip_prefix('{')?;
    let end = inner.match_indices('}').find(|(at, _)| !inner[..*at].ends_with('\\'))?.0;
    Some((&inner[..end], &text[end + 2..]))
}

/// An argument is short, so the search for its end need not cover a long line.
fn within_reach(text: &str) -> &str {
    text.char_indices().nth(100).map_or(text, |(end, _)| &text[..end])
}
