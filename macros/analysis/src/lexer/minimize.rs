//! Merging states that behave alike (Moore), so that a string's body is one
//! loop that vectors can scan.

use std::collections::BTreeMap;

use super::Dfa;

/// Transitions that may be compared. A DFA that needs more stays as it is,
/// which is correct, only larger.
const MAX_STEPS: usize = 1_500_000;

pub(super) fn minimize(dfa: &mut Dfa) {
    // Blocks are numbered by their first state, so the dead state stays 0.
    let mut blocks = number(dfa.matches.iter().cloned());
    let mut steps = 0;
    loop {
        let mut sizes = vec![0; blocks.len()];
        blocks.iter().for_each(|&block| sizes[usize::from(block)] += 1);
        let signature = |(state, &block): (usize, &u16)| {
            let mut signature = vec![block];
            if sizes[usize::from(block)] > 1 {
                steps += dfa.alphabet.count;
                signature
                    .extend(dfa.row(state as u16).iter().map(|&next| blocks[usize::from(next)]));
            }
            signature
        };
        let refined = number(blocks.iter().enumerate().map(signature));
        if refined == blocks {
            break;
        }
        steps += blocks.len();
        if steps > MAX_STEPS {
            return;
        }
        blocks = refined;
    }

    let (mut transitions, mut matches) = (Vec::new(), Vec::new());
    for (state, &block) in blocks.iter().enumerate() {
        if usize::from(block) == matches.len() {
            transitions.extend(dfa.row(state as u16).iter().map(|&next| blocks[usize::from(next)]));
            matches.push(dfa.matches[state].clone());
        }
    }
    (dfa.transitions, dfa.matches) = (transitions, matches);
    dfa.starts.iter_mut().for_each(|start| *start = blocks[usize::from(*start)]);
}

/// Gives equal keys equal numbers, in order of first appearance.
fn number(keys: impl Iterator<Item = Vec<u16>>) -> Vec<u16> {
    let mut numbers = BTreeMap::new();
    keys.map(|key| {
        let next = numbers.len() as u16;
        // Bytes compare far faster than numbers in a macro, which runs unoptimised.
        *numbers.entry(crate::table::pack(&key)).or_insert(next)
    })
    .collect()
}
