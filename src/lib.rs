//! Foretoken.
#![no_std]
pub use foretoken_core::*;
pub use foretoken_macros::grammar;
