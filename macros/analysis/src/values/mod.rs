//! What happens on the value stacks as the parser runs.

mod needs;
mod plan;

pub(crate) use plan::Plan;
