//! Paull's method: in each group of rules that start with each other, write
//! the earlier rules out in the later ones, so that only direct recursion is
//! left. That is removed as usual: `A → A α | β` becomes `A → β A'`, `A' → α A' | ε`.

use anyhow::Result;
use foretoken_analysis::bnf::{NonterminalId, Symbol};

use super::draft::{Body, Draft};

pub fn remove(draft: &mut Draft, groups: &[Vec<NonterminalId>]) -> Result<()> {
    for group in groups {
        for (index, &head) in group.iter().enumerate() {
            for &earlier in &group[..index] {
                let wanted = Symbol::Nonterminal(earlier);
                if draft.rules[head].bodies.iter().any(|body| body.first() == Some(&wanted)) {
                    draft.unfold(head, |_, first| first == earlier)?;
                }
            }
            remove_direct(draft, head)?;
        }
    }
    Ok(())
}

fn remove_direct(draft: &mut Draft, head: NonterminalId) -> Result<()> {
    let itself = Symbol::Nonterminal(head);
    let mut bodies = std::mem::take(&mut draft.rules[head].bodies);
    bodies.retain(|body| body[..] != [itself]);
    let (loops, exits): (Vec<Body>, Vec<Body>) =
        bodies.into_iter().partition(|body| body.first() == Some(&itself));
    if loops.is_empty() {
        draft.set_bodies(head, exits);
        return Ok(());
    }
    let tail = draft.add_rule(head);
    let mut with_tail = |body: &[Symbol]| draft.join(body, &[Symbol::Nonterminal(tail)]);
    let exits = exits.iter().map(|body| with_tail(body)).collect::<Result<_>>()?;
    let loops = loops.iter().map(|body| with_tail(&body[1..]));
    let loops = loops.chain([Ok(Body::new())]).collect::<Result<_>>()?;
    draft.set_bodies(head, exits);
    draft.set_bodies(tail, loops);
    Ok(())
}
