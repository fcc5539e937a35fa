//! Merging states that behave alike (Moore), so that a string's body is one
//! loop that vectors can scan.

use foretoken_core::format::{DfaState, Id, List, Packed};

use super::Dfa;
use crate::map::Map;

/// Transitions that may be compared. A DFA that needs more stays as it is,
/// which is correct, only larger.
const MAX_STEPS: usize = 1_500_000;

pub(super) fn minimize(dfa: &mut Dfa) {
    // Blocks are numbered by their first state, so the dead state stays 0.
    let all_matches = |state: DfaState| {
        let beaten = dfa.beaten.get(state.index()).map_or(&[][..], Vec::as_slice);
        Packed::new(&[&dfa.matches[state], beaten].concat()).0
    };
    let mut blocks = number(&mut dfa.states().map(all_matches));
    let mut steps = 0;
    loop {
        let mut sizes = vec![0; blocks.len()];
        blocks.iter().for_each(|&block| sizes[block] += 1);
        let signature = |(state, &block): (DfaState, &DfaState)| {
            let mut signature = vec![block];
            if sizes[block] > 1 {
                steps += dfa.alphabet.count;
                signature.extend(dfa.row(state).iter().map(|&next| blocks[next]));
            }
            Packed::new(&signature).0
        };
        let refined = number(&mut DfaState::enumerate(&blocks).map(signature));
        if refined == blocks {
            break;
        }
        steps += blocks.len();
        if steps > MAX_STEPS {
            return;
        }
        blocks = refined;
    }

    let (mut transitions, mut matches, mut beaten) = (Vec::new(), Vec::new(), Vec::new());
    for (state, &block) in DfaState::enumerate(&blocks) {
        if block.index() == matches.len() {
            transitions.extend(dfa.row(state).iter().map(|&next| blocks[next]));
            matches.push(dfa.matches[state].clone());
            beaten.extend(dfa.beaten.get(state.index()).cloned());
        }
    }
    (dfa.transitions, dfa.matches, dfa.beaten) = (transitions, matches, beaten);
    dfa.starts.iter_mut().for_each(|start| *start = blocks[*start]);
}

/// Gives equal keys equal numbers, in order of first appearance. The keys are
/// bytes, which compare far faster than numbers in a macro that runs unoptimised.
fn number(keys: &mut dyn Iterator<Item = List<u8>>) -> Vec<DfaState> {
    let mut numbers = Map::default();
    let number = |key: List<u8>| {
        let next = DfaState::new(numbers.len());
        *numbers.get_or_insert(key.into_owned(), next)
    };
    keys.map(number).collect()
}
