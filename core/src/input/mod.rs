//! Where the driver's tokens come from: a whole text, a prefix of one, or an `extern` lexer.
//!
//! Each is an [`Input`](crate::machine::Input). `skim` and `trail` use the driver to bring a reader close to an error.

mod prefix;
mod skim;
mod text;
pub(crate) mod tokens;
mod trail;

pub(crate) use prefix::Caches;
pub use prefix::Prefix;
pub(crate) use skim::Skimmed;
pub(crate) use text::{TextInput, TrialStart, bounded_trial};
pub(crate) use trail::{Mark, Run, Trail};
