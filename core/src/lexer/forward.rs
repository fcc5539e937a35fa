//! What the generated code does, done by table, for a lexer that has no code.
//!
//! It only goes forward, and looks at what matches once the DFA can go no further. That settles most
//! tokens. The others are left to `longest`, which can fall back to a shorter match.

use crate::format::{
    DfaState, Found, ModeChange, ModeId, RETRY, RowId, Tables, TerminalMask, UNSETTLED,
};

/// As [`Lexer::generated`](super::Lexer::generated).
pub(super) fn lex(
    tables: &Tables,
    row: RowId,
    mode: ModeId,
    bytes: &[u8],
    start: usize,
    barrier: usize,
) -> Found {
    let lexer = &tables.lexer;
    if start < barrier || lexer.narrowed.len() > 0 {
        return (RETRY, start);
    }
    let possible = lexer.possible.get(usize::from(row.0)).copied().unwrap_or(TerminalMask::ALL);
    let is_hopeless = |state: DfaState| {
        state == DfaState::DEAD
            || lexer.ahead.get(usize::from(state.0)).is_some_and(|ahead| !ahead.meets(possible))
    };
    let mut state = lexer.starts[mode];
    let mut end = start;
    while let Some(&byte) = bytes.get(end) {
        let (class, length) = match byte {
            ..0x80 => (lexer.class(byte.into()), 1),
            _ => lexer.wide_class_at(bytes, end),
        };
        let next = lexer.step_class(state, class);
        // As a branch, this lets the processor run ahead while the state stays the same.
        if next != state {
            if is_hopeless(next) {
                break;
            }
            state = next;
        }
        end += length;
    }
    let mut matches =
        lexer.matches(state).filter(|_| end > start).map(|id| (id, &lexer.patterns[id]));
    let found = matches.find(|(_, pattern)| {
        !pattern.contextual || possible.meets(TerminalMask::of([pattern.terminal]))
    });
    let Some((id, pattern)) = found else { return (RETRY, end) };
    let is_sure =
        || !tables.rows[row].is_peek && tables.cell(tables.lookup(row, pattern.terminal)).shifts();
    let is_settled = (!pattern.contextual || is_sure())
        && pattern.test.is_none()
        && pattern.scanner.is_none()
        && pattern.mode_change == ModeChange::Stay;
    (if is_settled { pattern.terminal.0 } else { UNSETTLED + id.0 }, end)
}
