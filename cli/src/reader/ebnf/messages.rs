//! What the reader of EBNF can say, a constructor each.

use std::ops::Range;

use crate::reader::messages::{self, Diagnostic, error, warning};

pub fn syntax(cause: &foretoken::Error) -> Box<Diagnostic> {
    messages::syntax(
        cause,
        "this file is read as EBNF, where a sign is a terminal only in quotes; `--notation ebnf` takes bare ones too",
    )
}

pub fn dangling_minus(sign: &Range<usize>) -> Box<Diagnostic> {
    error(sign, "nothing stands after this `-`", "name what is left out, or quote a terminal `-`")
}

pub fn bad_class(bytes: &Range<usize>, cause: &str) -> Box<Diagnostic> {
    error(bytes, cause, "`--notation iso` reads `[ ]` as an option")
}

pub fn taken_as_operator(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "the signs here could be terminals, but are read as EBNF's operators",
        "`--notation iso` confirms that; for terminals, quote them or pass `--notation ebnf` or `--notation bnf`",
    )
}

pub fn taken_as_terminals(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "the signs here could be EBNF's operators, but are read as terminals",
        "`--notation bnf` confirms that, and `--notation iso` reads operators",
    )
}

pub fn taken_as_class(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "this could be an option, but is read as a set of characters",
        "`--notation w3c` confirms that, and `--notation iso` reads an option",
    )
}

pub fn taken_as_option(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "this could be a set of characters, but is read as an option",
        "`--notation iso` confirms that, and `--notation w3c` reads a set",
    )
}

pub fn no_terminator(head: &Range<usize>) -> Diagnostic {
    warning(
        head,
        "a new rule is read as starting here, though the rule before it has no `;` or `.`",
        "end every rule in the same way",
    )
}

pub fn special_sequence(bytes: &Range<usize>) -> Diagnostic {
    warning(
        bytes,
        "this special sequence is read as one terminal that stands for itself",
        "list its characters, as in `[a-z]`, to have them in the sets",
    )
}

pub fn raw_string(prefix: &Range<usize>) -> Diagnostic {
    warning(
        prefix,
        "EBNF has no regular expressions, so this is read as `r` and then a quoted terminal",
        "write a set of characters without quotes, as in `[0-9]+`",
    )
}
