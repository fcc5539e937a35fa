//! Prefixes, sentences and streams agree with `parse`, and with the judge.

use super::Judge;
use super::subject::{Log, Subject};

const DEPTH: usize = usize::MAX;

pub fn check(judge: &Judge<'_>, subject: &Subject<'_>, text: &str) {
    let Some(pieces) = &subject.pieces else { return };
    let (prefix, log) = Log::record(None, || (pieces.prefix)(text, DEPTH));
    match &prefix {
        Err(error) => assert_eq!((subject.validate)(text, DEPTH).as_ref(), Err(error), "{text:?}"),
        // A predicate may have looked past the end.
        Ok(_) if judge.grammar.has_predicates() => {}
        Ok((value, end)) => {
            assert_eq!((subject.validate)(&text[..*end], DEPTH), Ok(()), "{text:?} up to {end}");
            if let Some(parse) = subject.parse.as_ref().filter(|_| !judge.grammar.has_preferences())
            {
                let (whole, whole_log) = Log::record(None, || parse(&text[..*end], DEPTH));
                assert_eq!((Ok(value), log.made), (whole.as_ref(), whole_log.made), "{text:?}");
            }
        }
    }
    let reading = judge.read(text);
    if !judge.grammar.has_preferences() && reading.expected.contains("end of input") {
        let end = reading.tokens.last().map_or(0, |token| token.1.end);
        let is_in_mode =
            reading.tokens.iter().map(|token| judge.grammar.tokens[token.0].nesting).sum::<i8>()
                > 0;
        assert!(
            is_in_mode || prefix.as_ref().is_ok_and(|prefix| prefix.1 == end),
            "{text:?} gives {prefix:?}"
        );
    }
    each_is_one_prefix_after_another(subject, text);
    reads_agree(subject, text);
}

fn each_is_one_prefix_after_another(subject: &Subject<'_>, text: &str) {
    let (Some(pieces), mut rest) = (&subject.pieces, text.to_string()) else { return };
    let mut sentences = (pieces.each)(text, DEPTH).into_iter();
    while !rest.trim_matches(' ').is_empty() {
        let sentence =
            sentences.next().unwrap_or_else(|| panic!("{text:?} has no sentence at {rest:?}"));
        match ((pieces.prefix)(&rest, DEPTH), sentence) {
            // Blanks in place of what is read keep the offsets of the rest.
            (Ok((value, end)), Ok(next)) if end > 0 => {
                assert!(subject.parse.is_some() || value == next, "{text:?}: {value} and {next}");
                rest.replace_range(..end, &" ".repeat(end));
            }
            (Ok((_, 0)), Err(_)) => break,
            (Err(wanted), Err(error)) => {
                assert_eq!(
                    (error.span(), error.expected()),
                    (wanted.span(), wanted.expected()),
                    "{text:?}"
                );
                break;
            }
            both => panic!("{text:?} at {rest:?}: {both:?}"),
        }
    }
    assert_eq!(sentences.next(), None, "{text:?}");
}

/// However a text is cut into reads, the sentences are the same, and so are the actions that run.
pub fn reads_agree(subject: &Subject<'_>, text: &str) {
    let Some(pieces) = &subject.pieces else { return };
    let (wanted, log) = Log::record(None, || (pieces.each)(text, DEPTH));
    for size in [1, 2, 3, 7, 100] {
        let (read, own_log) = Log::record(None, || (pieces.reader)(text, size));
        assert_eq!(read, wanted, "{text:?} by {size}");
        // An error may be noticed an action sooner or later.
        let compared = if wanted.iter().all(Result::is_ok) {
            usize::MAX
        } else {
            log.made.len().min(own_log.made.len())
        };
        assert!(
            own_log.made.iter().take(compared).eq(log.made.iter().take(compared)),
            "{text:?} by {size}"
        );
    }
}
