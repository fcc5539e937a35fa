//! The playground's analysis: the workbench, behind requests and answers in JSON.
//!
//! `playground/build` compiles it to WebAssembly, and `page/worker.js` calls it.
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `protocol`: what the page asks, and what it gets.
//! 2. `offsets`: from the bytes of a text to its places in JavaScript.
//! 3. `bench`: a grammar that has been read, with its problems and its fixes.
//! 4. `texts`: the tokens and the errors of a text.
//! 5. `views`: the HTML of each tab.
//! 6. `session`: answers requests, and keeps the last grammar.
//! 7. `exports`: the functions that JavaScript calls.

mod bench;
mod exports;
mod offsets;
mod protocol;
mod session;
mod texts;
mod views;
