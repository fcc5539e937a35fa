//! What happens on the value stacks as the parser runs.

mod chains;
mod needs;
mod pairs;
mod plan;

pub(crate) use plan::Plan;
