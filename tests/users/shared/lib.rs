//! Rules for the grammars of other crates.

#![no_std]
#![deny(warnings, missing_docs, clippy::all, clippy::pedantic)]

foretoken::rules! {
    /// What may stand between tokens.
    pub mod blanks;
    skip " ";
}

/// The rules that depend on this crate's features.
pub mod dialect {
    foretoken::rules! {
        /// Whole numbers.
        pub mod numbers;
        use crate::blanks;

        number: u32 =
            | digits:r"[0-9]+" =>? { crate::in_radix(digits, 10) }
            | #[cfg(feature = "hex")] digits:r"0x[0-9a-f]+" =>? { crate::in_radix(&digits[2..], 16) }
            | #[cfg(feature = "octal")] digits:r"0o[0-7]+" =>? { crate::in_radix(&digits[2..], 8) };
    }
}

/// The value of some digits.
///
/// # Errors
/// If it is too large.
pub fn in_radix(digits: &str, radix: u32) -> Result<u32, core::num::ParseIntError> {
    u32::from_str_radix(digits, radix)
}
