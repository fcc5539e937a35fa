//! Merging states that behave alike (Moore), so that a string's body is one
//! loop that vectors can scan.

use std::collections::BTreeMap;

use foretoken_core::format::{DfaState, Id, List, Packed};

use super::Dfa;

/// Transitions that may be compared. A DFA that needs more stays as it is,
/// which is correct, only larger.
const MAX_STEPS: usize = 1_500_000;

pub(super) fn minimize(dfa: &mut Dfa) {
    // Blocks are numbered by their first state, so the dead state stays 0.
    let mut all_matches = |state: DfaState| {
        let beaten = dfa.beaten.get(state.index()).map_or(&[][..], Vec::as_slice);
        Packed::new(&[&dfa.matches[state], beaten].concat()).0
    };
    let mut blocks = number(dfa.matches.len(), &mut all_matches);
    let mut steps = 0;
    loop {
        let mut sizes = vec![0_usize; blocks.len()];
        for &block in &blocks {
            sizes[block] += 1;
        }
        let mut signature = |state: DfaState| {
            let block = blocks[state];
            let mut signature = vec![block];
            if sizes[block] > 1 {
                steps += dfa.alphabet.count;
                for &next in dfa.row(state) {
                    signature.push(blocks[next]);
                }
                signature.extend(dfa.narrowed.get(state.index()).map(|&next| blocks[next]));
            }
            Packed::new(&signature).0
        };
        let refined = number(blocks.len(), &mut signature);
        if refined == blocks {
            break;
        }
        steps += blocks.len();
        if steps > MAX_STEPS {
            return;
        }
        blocks = refined;
    }

    let mut transitions = Vec::new();
    let mut matches = Vec::new();
    let mut beaten = Vec::new();
    let mut narrowed = Vec::new();
    for (state, &block) in DfaState::enumerate(&blocks) {
        if block.index() == matches.len() {
            for &next in dfa.row(state) {
                transitions.push(blocks[next]);
            }
            narrowed.extend(dfa.narrowed.get(state.index()).map(|&next| blocks[next]));
            matches.push(dfa.matches[state].clone());
            beaten.extend(dfa.beaten.get(state.index()).cloned());
        }
    }
    (dfa.transitions, dfa.matches, dfa.beaten) = (transitions, matches, beaten);
    dfa.narrowed = narrowed;
    for start in &mut dfa.starts {
        *start = blocks[*start];
    }
}

/// Gives equal keys equal numbers, in order of first appearance. The keys are
/// bytes, which compare far faster than numbers in a macro that runs unoptimised.
fn number(count: usize, key: &mut dyn FnMut(DfaState) -> List<u8>) -> Vec<DfaState> {
    let mut known = BTreeMap::new();
    let mut numbers = Vec::new();
    for state in DfaState::up_to(count) {
        let next = DfaState::new(known.len());
        numbers.push(*known.entry(key(state).into_owned()).or_insert(next));
    }
    numbers
}
