//! Whether a text that parses as EBNF was meant as EBNF.

use std::collections::BTreeSet;
use std::ops::Range;

use super::syntax::Ebnf;
use crate::reader::signs::{is_ellipsis, is_empty_sign, run_length};
use crate::reader::textbook::{first_arrow, is_plain_sign};
use crate::reader::tree::{Alternative, Kind, Rule, Term, Times, all_terms, heads};

/// The arrows of EBNF's standards and of the tools that follow them. Books seldom use these.
const FORMAL_ARROWS: [&str; 3] = ["=", ":=", ":"];

#[derive(Default)]
pub struct Evidence {
    /// The places where a sign was parsed as an operator, but looks like a terminal.
    pub doubts: Vec<Range<usize>>,
    /// The heads before which a terminator is missing, in a file that has terminators.
    pub unparted: Vec<Range<usize>>,
    /// Whether commas part the terms of a sequence.
    pub has_commas: bool,
    /// Whether it has sets of characters or postfix signs, and no braces.
    pub has_w3c_forms: bool,
    /// Whether it has an operator that does not look like a terminal.
    has_operator: bool,
    has_formal_arrow: bool,
    has_terminators: bool,
    has_iso_comment: bool,
    /// Whether it quotes a sign such as `"+"`, or has commas between all terms. A bare sign is then an operator.
    is_strict: bool,
    has_quotes: bool,
    /// Whether all its terminals are quoted, sets, or names in capitals.
    marks_terminals: bool,
}

impl Evidence {
    pub fn gather(text: &str, rules: &[Rule], layout: &Ebnf<'_>) -> Self {
        let terminals = all_terms(rules).filter(|term| term.name().is_none());
        let quoted: BTreeSet<&str> = terminals.filter_map(Term::word).collect();
        let has_formal_arrow = FORMAL_ARROWS.contains(&layout.arrow);
        let mut survey =
            Survey { text, quoted: &quoted, has_formal_arrow, found: Findings::default() };
        rules.iter().for_each(|rule| survey.choice(&rule.alternatives, &rule.name));
        let Findings { mut doubts, comma, has_bare_sequence, mut has_operator, .. } = survey.found;

        let is_terminated = layout.terminators > 0 && layout.unparted.is_empty();
        let has_quotes = !quoted.is_empty();
        let has_commas = comma.is_some()
            && (quoted.contains(",")
                || !has_bare_sequence
                    && (has_operator || is_terminated && (has_formal_arrow || has_quotes)));
        has_operator |= has_commas;
        doubts.extend(comma.filter(|_| !has_commas));

        let heads = heads(rules);
        let has_class = survey.found.has_class;
        let is_marked = |name: &str| {
            heads.contains(name) || is_empty_sign(name) || !name.contains(char::is_lowercase)
        };
        Self {
            doubts,
            unparted: layout.unparted.iter().filter(|_| layout.terminators > 0).cloned().collect(),
            has_commas,
            has_w3c_forms: (has_class || survey.found.has_postfix) && !survey.found.has_braces,
            has_operator,
            has_formal_arrow,
            has_terminators: layout.terminators > 0,
            has_iso_comment: has_iso_comment(text),
            is_strict: has_commas && is_terminated
                || quoted.iter().any(|terminal| is_plain_sign(terminal)),
            has_quotes,
            marks_terminals: has_class
                || has_quotes && all_terms(rules).filter_map(Term::name).all(is_marked),
        }
    }

    pub fn is_convincing(&self) -> bool {
        let seems_formal = self.has_iso_comment
            || self.is_likely() && (self.has_operator || self.has_terminators)
            || self.has_operator && self.marks_terminals;
        self.has_operator && self.is_strict || seems_formal && self.doubts.is_empty()
    }

    /// Whether it has the look of EBNF, whatever its operators.
    pub fn is_likely(&self) -> bool {
        self.has_formal_arrow && self.has_quotes
    }
}

/// Whether a text that does not parse is EBNF all the same, so that its error is the one to show.
pub fn is_unmistakable(text: &str) -> bool {
    let is_quoted_sign = |window: &[u8]| {
        let &[before, open @ (b'"' | b'\''), sign, close] = window else { return false };
        let is_quoted = open == close && !before.is_ascii_alphanumeric();
        is_quoted && is_plain_sign(&char::from(sign).to_string())
    };
    let starts_with_code = |rest: &str| run_length(rest, |next| next.is_ascii_hexdigit()) > 1;
    let quotes_a_sign = || text.as_bytes().windows(4).any(is_quoted_sign);
    has_iso_comment(text)
        || match first_arrow(text) {
            Some("::=") => text.contains("[^") || text.split("#x").skip(1).any(starts_with_code),
            Some(arrow) if !FORMAL_ARROWS.contains(&arrow) => false,
            Some(_) => text.contains("(* ") && text.contains(" *)") || quotes_a_sign(),
            None => text.contains('=') && quotes_a_sign(),
        }
}

fn has_iso_comment(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("(*"))
}

struct Survey<'a> {
    text: &'a str,
    quoted: &'a BTreeSet<&'a str>,
    has_formal_arrow: bool,
    found: Findings,
}

#[derive(Default)]
struct Findings {
    doubts: Vec<Range<usize>>,
    /// The first comma between two terms.
    comma: Option<Range<usize>>,
    /// Whether two terms that cannot be the words of one name have no comma between them.
    has_bare_sequence: bool,
    has_operator: bool,
    has_class: bool,
    has_postfix: bool,
    has_braces: bool,
}

/// Where a group stands.
struct Position<'a> {
    /// The name of its rule.
    head: &'a str,
    /// Whether it is all of one alternative among several.
    is_whole_alternative: bool,
    next: Option<&'a Term>,
}

impl Survey<'_> {
    fn choice(&mut self, choice: &[Alternative], head: &str) {
        for Alternative { terms, .. } in choice {
            for (index, term) in terms.iter().enumerate() {
                let next = terms.get(index + 1);
                next.inspect(|next| self.gap(term, next));
                match &term.kind {
                    Kind::Group(times, inner) => {
                        let is_whole_alternative = terms.len() == 1 && choice.len() > 1;
                        self.group(
                            term,
                            *times,
                            inner,
                            &Position { head, is_whole_alternative, next },
                        );
                        self.choice(inner, head);
                    }
                    Kind::Except(sides) => {
                        // In `E -> E - T`, the sign is a terminal.
                        let is_recursive = sides[0][0].terms[0].name() == Some(head);
                        self.weigh(&term.bytes, "-", is_recursive);
                        sides.iter().for_each(|side| self.choice(side, head));
                    }
                    Kind::Class(_) => {
                        (self.found.has_class, self.found.has_operator) = (true, true)
                    }
                    Kind::Name(_) | Kind::Terminal(_) => {}
                }
            }
        }
    }

    fn gap(&mut self, term: &Term, next: &Term) {
        let Some(gap) = self.text.get(term.bytes.end..next.bytes.start) else { return };
        let is_between_words = self.text[..term.bytes.end].ends_with(char::is_alphanumeric)
            && self.text[next.bytes.start..].starts_with(char::is_alphanumeric);
        let is_dots = |term: &Term| term.name().is_some_and(is_ellipsis);
        if let Some(offset) =
            gap.find(',').filter(|_| gap.trim().starts_with(',') || gap.trim().ends_with(','))
        {
            let start = term.bytes.end + offset;
            self.found.comma.get_or_insert(start..start + 1);
        } else if !is_between_words && !is_dots(term) && !is_dots(next) {
            self.found.has_bare_sequence = true;
        }
    }

    fn group(
        &mut self,
        term: &Term,
        times: Times,
        inner: &[Alternative],
        &Position { head, is_whole_alternative, next }: &Position<'_>,
    ) {
        let source = &self.text[term.bytes.clone()];
        let first_name = inner[0].terms.first().and_then(Term::name);
        let starts_with_head = inner.len() == 1 && first_name == Some(head);
        if let Some(operand) = source.strip_suffix(['?', '*', '+']).filter(|_| times != Times::Once)
        {
            // In `E + T`, `T*F` and `R -> R*`, the sign is a terminal.
            let is_name = inner.len() == 1 && inner[0].only().and_then(Term::name).is_some();
            let is_spaced = operand.ends_with(char::is_whitespace);
            let is_glued_to_next = next.is_some_and(|next| next.bytes.start == term.bytes.end);
            let is_doubtful =
                is_spaced || is_glued_to_next || starts_with_head && is_whole_alternative;
            self.found.has_postfix = true;
            self.weigh(&term.bytes, &source[operand.len()..], is_name && is_doubtful);
        } else if source.starts_with('(') {
            // Parentheses that group nothing, as in `( E )`, are terminals.
            let is_idle = matches!(inner, [only] if times == Times::Once && !has_exception(only));
            self.weigh(&term.bytes, "(", is_idle);
        } else if source.starts_with(['[', '{']) {
            // In `S -> { S } S` and `value -> [ items ] | "a"`, the brackets are terminals.
            let is_doubtful = starts_with_head || is_whole_alternative && first_name.is_some();
            self.found.has_braces |= source.starts_with('{');
            self.weigh(&term.bytes, &source[..1], is_doubtful && !self.has_formal_arrow);
        } else {
            self.found.has_operator = true;
        }
    }

    /// A sign that is quoted somewhere is no terminal where it stands bare.
    fn weigh(&mut self, bytes: &Range<usize>, sign: &str, looks_like_terminal: bool) {
        if looks_like_terminal && !self.quoted.contains(sign) {
            self.found.doubts.push(bytes.clone());
        } else {
            self.found.has_operator = true;
        }
    }
}

fn has_exception(alternative: &Alternative) -> bool {
    alternative.terms.iter().any(|term| matches!(term.kind, Kind::Except(_)))
}
