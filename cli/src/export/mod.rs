//! The grammar in other forms. A name or a terminal enters Rust only as an
//! identifier made here or as an escaped string, and DOT only as a quoted label.

pub mod block;
pub mod descent;
mod diagram;
pub mod dot;
mod identifiers;
