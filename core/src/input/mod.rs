//! Where the driver's tokens come from: a whole text, a prefix of one, or an `extern` lexer.
//!
//! Each is an [`Input`](crate::machine::Input).

mod prefix;
mod text;
pub(crate) mod tokens;

pub(crate) use prefix::Caches;
pub use prefix::Prefix;
pub(crate) use text::{TextInput, TrialStart, bounded_trial};
