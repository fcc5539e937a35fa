//! The `foretoken` binary, run as a user would run it.

mod blocks;
mod browser;
mod exports;
mod limits;
mod support;
mod textbook;
mod usage;
mod views;
