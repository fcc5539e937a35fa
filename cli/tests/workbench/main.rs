//! The `foretoken` binary, run as a user would run it.

mod advice;
mod bison;
mod blocks;
mod browser;
mod exports;
mod fix;
mod fix_tokens;
mod limits;
mod pasted;
mod sharing;
mod support;
mod textbook;
mod usage;
mod views;
mod yacc;
