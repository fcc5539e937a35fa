//! The edit by which recovery got past an error.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::wording::add_list;

/// Tokens past this many are only counted in a description.
const MAX_NAMED: usize = 6;

/// An edit to the text that mends an [`Error`](crate::Error). `Display` says it in words.
///
/// ```
/// foretoken::grammar! {
///     struct Lists;
///     skip " ";
///     pub list = "[" r"[0-9]+"* % "," "]";
/// }
///
/// let mut text = String::from("[1 2]");
/// let (_, errors) = Lists.list().recover(&text);
/// let repair = errors[0].repair().unwrap();
/// assert_eq!(repair.to_string(), "insert `,` here");
///
/// text.replace_range(repair.span(), repair.replacement());
/// assert_eq!(text, "[1, 2]");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Repair {
    span: Range<usize>,
    replacement: String,
    description: String,
    is_complete: bool,
}

impl Repair {
    pub(crate) fn new(
        span: Range<usize>,
        replacement: String,
        mut names: Vec<String>,
        is_complete: bool,
    ) -> Self {
        let unnamed = names.len().saturating_sub(MAX_NAMED);
        names.truncate(MAX_NAMED);
        if unnamed > 0 {
            names.push(format!("{unnamed} more"));
        }
        let mut list = String::new();
        add_list(&mut list, &names, names.len(), "and");
        let description = match (names.is_empty(), span.is_empty()) {
            (true, _) => "remove this".to_string(),
            (false, true) => format!("insert {list} here"),
            (false, false) => format!("replace this with {list}"),
        };
        Self { span, replacement, description, is_complete }
    }

    /// The bytes to replace. The range is empty if the repair only inserts.
    ///
    /// The repairs of one text are in order and do not overlap, so make them from the last to the first.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What takes their place, with any blanks that it needs.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    /// Whether it leaves nothing to fill in. If a name or a number is missing, the replacement has a placeholder such as `x`.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}
