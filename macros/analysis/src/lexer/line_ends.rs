//! Line ends under `#[lines]` and `#[indentation]`, where `\n` in a pattern means LF, CRLF or CR.
//!
//! The patterns are compiled as if every line end were LF. The DFA is then taught to take a CR
//! wherever it takes an LF, and to pass over an LF that comes straight after a CR. So whatever
//! excludes `\n` excludes `\r` too, and `\n\n` does not match one CRLF.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id};
use regex_syntax::hir::{Capture, Hir, HirKind};

use super::Dfa;

/// The same pattern for a text whose line ends are all LF.
pub(super) fn normalize(regex: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(normalize).collect();
    match regex.kind() {
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0).replace("\r\n", "\n");
            if text.contains('\r') { Hir::fail() } else { Hir::literal(text.into_bytes()) }
        }
        HirKind::Empty | HirKind::Class(_) | HirKind::Look(_) => regex.clone(),
        HirKind::Repetition(repetition) => {
            Hir::repetition(repetition.with(normalize(&repetition.sub)))
        }
        HirKind::Capture(capture) => Hir::capture(Capture {
            index: capture.index,
            name: None,
            sub: Box::new(normalize(&capture.sub)),
        }),
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(branches) => Hir::alternation(all(branches)),
    }
}

/// Lets a DFA read CR and CRLF as it reads LF. Each of CR and LF must be a class of its own.
pub(super) fn accept_all(dfa: &mut Dfa) {
    let cr = dfa.alphabet.class_of('\r').index();
    let lf = dfa.alphabet.class_of('\n').index();
    for test in &mut dfa.tests {
        test[cr] = test[lf];
    }
    // A CR leads to a twin of the state that an LF leads to.
    let mut twins = BTreeMap::new();
    let mut originals = Vec::new();
    for state in dfa.states() {
        let after = dfa.row(state)[lf];
        let twin = match after {
            DfaState::DEAD => DfaState::DEAD,
            _ => *twins.entry(after).or_insert_with(|| {
                originals.push(after);
                DfaState::new(dfa.matches.len() + originals.len() - 1)
            }),
        };
        dfa.transitions[state.index() * dfa.alphabet.count + cr] = twin;
    }
    for original in originals {
        let mut row = dfa.row(original).to_vec();
        row[lf] = original;
        dfa.transitions.extend(row);
        dfa.matches.push(dfa.matches[original].clone());
    }
}
