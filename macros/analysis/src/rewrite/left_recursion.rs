//! Finding left recursion, and removing it by the left-corner transform.
//!
//! For a goal `A` and each `B` in its cycle, a helper `A/B` derives the rest of
//! an `A` that has begun with a whole `B`:
//!
//! ```text
//! A   = β A/B      for each B = β that does not start in the cycle
//! A/B = γ A/C      for each C = B γ
//! A/A = ()
//! ```

use foretoken_model::{graph, limits};

use crate::bnf::{Bnf, NonterminalId, Origin, Production, Role, Site, Step, Symbol};
use crate::sets::Sets;

/// Nonterminals that can all start with each other.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    pub(crate) members: Vec<NonterminalId>,
    /// Each place where a member starts with a member.
    pub(crate) edges: Vec<Site>,
    /// Why no rewrite can remove it.
    pub(crate) obstacle: Option<Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// A list whose item can be empty, or an operator that can.
    EmptyLoop(NonterminalId),
    /// A member derives just itself.
    DerivesItself,
    /// Something nullable stands before the recursion here.
    Hidden(Site),
    /// A member has operators, whose least powers a rewrite would lose.
    Operators,
    TooLarge,
}

pub(crate) fn cycles(bnf: &Bnf, sets: &Sets) -> Vec<Cycle> {
    let mut cycles = Vec::new();
    for members in graph::cyclic_components(&sets.left_corners(bnf)) {
        let mut edges = Vec::new();
        for &head in &members {
            for (production, body) in bnf.nonterminals[head].productions.iter().enumerate() {
                for (position, &symbol) in sets.leading(&body.symbols).iter().enumerate() {
                    if member_index(&members, symbol).is_some() {
                        edges.push(Site { head, production, position });
                    }
                }
            }
        }
        let obstacle = obstacle(bnf, sets, &members, &edges);
        cycles.push(Cycle { members, edges, obstacle });
    }
    cycles
}

fn member_index(members: &[NonterminalId], symbol: Symbol) -> Option<usize> {
    match symbol {
        Symbol::Nonterminal(id) => members.binary_search(&id).ok(),
        Symbol::Terminal(_) => None,
    }
}

fn obstacle(bnf: &Bnf, sets: &Sets, members: &[NonterminalId], edges: &[Site]) -> Option<Obstacle> {
    let role = |id: NonterminalId| bnf.nonterminals[id].role;
    if members
        .iter()
        .all(|&member| matches!(role(member), Role::More | Role::Trailing | Role::Operators))
    {
        return Some(Obstacle::EmptyLoop(members[0]));
    }
    let mut whole = vec![Vec::new(); members.len()];
    for &edge in edges {
        if !sets.all_nullable(bnf.around(edge).1) {
            continue;
        }
        let corner = bnf.production(edge.head, edge.production).symbols[edge.position];
        whole[member_index(members, Symbol::Nonterminal(edge.head))?]
            .extend(member_index(members, corner));
    }
    let is_operators = |step: &Step| matches!(step.symbol(), Some(Symbol::Nonterminal(id)) if role(id) == Role::Operators);
    let has_operators = |&member: &NonterminalId| {
        bnf.nonterminals[member]
            .productions
            .iter()
            .any(|production| production.steps.iter().any(is_operators))
    };
    if !graph::cyclic_components(&whole).is_empty() {
        Some(Obstacle::DerivesItself)
    } else if let Some(&edge) = edges.iter().find(|edge| edge.position > 0) {
        Some(Obstacle::Hidden(edge))
    } else if members.iter().any(has_operators) {
        Some(Obstacle::Operators)
    } else {
        (members.len() > limits::REWRITE_CYCLE).then_some(Obstacle::TooLarge)
    }
}

pub(super) fn remove(bnf: &mut Bnf, members: &[NonterminalId]) {
    let written: Vec<_> = members
        .iter()
        .map(|&member| std::mem::take(&mut bnf.nonterminals[member].productions))
        .collect();
    for (goal_index, &goal) in members.iter().enumerate() {
        bnf.nonterminals[goal].rewrite = true;
        let rests: Vec<_> = members.iter().map(|_| bnf.add_helper(goal, Role::Rewritten)).collect();
        for (productions, &rest) in written.iter().zip(&rests) {
            for production in productions {
                let mut steps = production.steps.clone();
                let mut owner = goal;
                if let Some(&Step::Use(symbol, usage)) = steps.first()
                    && let Some(corner) = member_index(members, symbol)
                {
                    bnf.uses[usage].is_dissolved = true;
                    steps.remove(0);
                    owner = rests[corner];
                }
                steps.push(Step::Continue(rest));
                let mut moved = production.with_steps(steps);
                moved.is_guarded = bnf.starts_with_guard(&moved.symbols);
                bnf.nonterminals[owner].productions.push(moved);
            }
        }
        let stop = Production::new(
            Vec::new(),
            Origin { span: bnf.nonterminals[goal].span, text: "()".into() },
        );
        bnf.nonterminals[rests[goal_index]].productions.push(stop);
    }
}
