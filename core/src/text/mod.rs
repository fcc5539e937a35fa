//! Helpers for showing text, which the macro's messages share with the parser's.

mod escape;
mod lines;
mod lookalike;
mod spelling;

pub use escape::{Escaped, Named, Quoted, blank_words, is_disruptive};
pub use lines::{ends_line, gap_between, is_line_end};
pub use lookalike::twin;
pub use spelling::nearest;
