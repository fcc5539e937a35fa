//! The parse table: each rule is drawn as a diagram, the diagrams are fused, and
//! the result is encoded for the run-time together with the lexer and the sets.

mod candidates;
mod conditions;
mod diagram;
mod encode;
mod fuse;
mod routines;
mod untils;

pub(crate) use candidates::candidates;
pub(crate) use encode::Encoder;
pub(crate) use fuse::fuse;
pub(crate) use routines::routines;
