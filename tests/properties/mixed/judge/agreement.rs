//! Every method agrees with the others, and with the judge.

use std::collections::BTreeSet;

use fastrand::Rng;
use foretoken::{Error, ErrorKind, Move, Terminal};

use super::chart::MAX_DERIVATIONS;
use super::grammar::Action;
use super::meaning::Meaning;
use super::subject::{Log, Outline, Subject};
use super::{Judge, Reading, pieces};

const DEPTH: usize = 4096;

/// Returns how many texts were refused, how many accepted, and how many of the refused their repairs have mended.
/// With an `until` there may be no repairs, so those all count.
pub fn check(judge: &Judge<'_>, subject: &Subject<'_>, seed: u64, count: usize) -> [usize; 3] {
    let mut random = Rng::with_seed(seed);
    let mut verdicts = [0; 3];
    let mut texts = judge.texts(&mut random, count);
    if let Some(generate) = &subject.generate {
        for text in (0..2).filter_map(|seed| generate(seed).ok()) {
            assert_eq!((subject.validate)(&text, DEPTH), Ok(()), "{text:?} was generated");
            texts.extend((text.len() < 40).then_some(text));
        }
    }
    for text in &texts {
        let case = Case {
            judge,
            subject,
            text,
            reading: judge.read(text),
            has_preferences: judge.grammar.has_preferences(),
        };
        case.methods_agree(random.usize(1..4));
        let tree = case.methods_agree(DEPTH);
        verdicts[usize::from(tree.errors.is_empty())] += 1;
        let is_handled = || case.repairs_mend(&tree.errors) || judge.grammar.has_until();
        verdicts[2] += usize::from(!tree.errors.is_empty() && is_handled());
        case.actions_agree(random.usize(..4));
        // A preference changes which contextual tokens are candidates, and the judge knows none.
        if !case.has_preferences || judge.grammar.tokens.iter().all(|token| !token.is_contextual) {
            match tree.errors.first() {
                Some(error) => case.error_is_right(error),
                None => case.meaning_is_right(&tree),
            }
            case.completion_is_right();
        }
    }
    for pair in texts.windows(2) {
        pieces::check(judge, subject, &pair.concat());
    }
    verdicts
}

/// Some texts, valid or not, each with the values that `parse` makes on the way.
pub fn actions(judge: &Judge<'_>, subject: &Subject<'_>, seed: u64) -> Vec<(String, Vec<String>)> {
    let parse = subject.parse.as_ref().unwrap();
    let with_values = |text: String| {
        let (_, log) = Log::record(None, || parse(&text, DEPTH));
        (text, log.made)
    };
    judge.texts(&mut Rng::with_seed(seed), 24).into_iter().map(with_values).collect()
}

/// Compares a grammar of text with its twin of bytes. Returns how many texts were accepted.
pub fn check_bytes(
    judge: &Judge<'_>,
    subject: &Subject<'_>,
    twin: &dyn Fn(&str) -> Result<(), Error>,
    seed: u64,
) -> usize {
    let place = |error: Error| (error.span().start, names(error.expected()));
    let mut texts = judge.texts(&mut Rng::with_seed(seed), 16);
    // To a lexer of bytes, no word goes on with such a letter.
    texts.retain(|text| !(judge.grammar.is_contextual && text.contains('é')));
    let agree = |text: &&String| {
        let verdict = twin(text).map_err(place);
        assert_eq!(verdict, (subject.validate)(text, DEPTH).map_err(place), "{text:?}");
        verdict.is_ok()
    };
    texts.iter().filter(agree).count()
}

/// A text after its repairs, which must be in order and must each change something.
pub fn repaired(text: &str, errors: &[Error]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let mut limit = text.len();
    for repair in errors.iter().rev().filter_map(Error::repair) {
        assert!(repair.span().end <= limit, "{text:?}: {errors:?}");
        let is_same = bytes[repair.span()] == *repair.replacement().as_bytes();
        assert!(!(repair.is_complete() && is_same), "{text:?}: {repair:?} changes nothing");
        limit = repair.span().start;
        bytes.splice(repair.span(), repair.replacement().bytes());
    }
    bytes
}

struct Case<'a> {
    judge: &'a Judge<'a>,
    subject: &'a Subject<'a>,
    text: &'a str,
    reading: Reading,
    has_preferences: bool,
}

fn names(terminals: &[Terminal]) -> BTreeSet<String> {
    terminals.iter().map(|terminal| terminal.name().to_string()).collect()
}

impl Case<'_> {
    fn methods_agree(&self, depth: usize) -> Outline {
        let Self { subject, text, .. } = *self;
        let context = format!("{text:?} at depth {depth}");
        let error = (subject.validate)(text, depth).err();
        let tree = (subject.tree)(text, depth);
        assert_eq!((tree.root, &*tree.text, tree.is_well_formed), ("r0", text, true), "{context}");
        assert_eq!(tree.errors.first(), error.as_ref(), "{context}");
        assert!(tree.errors.iter().all(|error| error.kind() != ErrorKind::Internal), "{context}");
        // Only the methods that build a value count chains, and these texts are short.
        let is_chain = |error: &Error| depth < DEPTH && error.message().starts_with("this chain");
        let (chains, others): (Vec<_>, Vec<_>) =
            (subject.recover)(text, depth).1.into_iter().partition(is_chain);
        assert_eq!(others, tree.errors, "{context}");
        if let Some(parse) = &subject.parse {
            match parse(text, depth) {
                Err(chain) if is_chain(&chain) => {
                    assert!(error.is_some() || chains.first() == Some(&chain), "{context}")
                }
                parsed => assert_eq!(parsed.err(), error, "{context}"),
            }
        }

        let trace = (subject.trace)(text, depth);
        let last = trace.steps().last().unwrap();
        assert_eq!(trace.error().map(|error| error.clone().locate(text)), error, "{context}");
        assert_eq!(matches!(last.action(), Move::Accept), error.is_none(), "{context}\n{trace}");
        assert!(error.is_some() || last.input().eq(["$"]), "{context}\n{trace}");
        tree
    }

    /// `parse` and `recover` do the same, also when an action fails.
    fn actions_agree(&self, failing: usize) {
        let (Some(parse), text) = (&self.subject.parse, self.text) else { return };
        for fails_at in [None, Some(failing)] {
            let (parsed, log) = Log::record(fails_at, || parse(text, DEPTH));
            let ((value, errors), recovery_log) =
                Log::record(fails_at, || (self.subject.recover)(text, DEPTH));
            for log in [&log, &recovery_log] {
                let dropped: BTreeSet<usize> = log.dropped.iter().map(|drop| drop.0).collect();
                assert_eq!(
                    [dropped.len(), log.dropped.len()],
                    [log.made.len(); 2],
                    "{text:?}: {log:?}"
                );
            }
            match parsed {
                Ok(parsed) => assert_eq!(
                    (Some(parsed), log, errors),
                    (value, recovery_log, vec![]),
                    "{text:?}"
                ),
                // Whether this action fails depends on all that ran before it, which an earlier repair changes.
                Err(_)
                    if fails_at.is_some()
                        && errors.iter().any(|found| {
                            found
                                .repair()
                                .is_some_and(|repair| repair.span().start < found.span().start)
                        })
                        && self.has_token_actions() => {}
                // Recovery may follow a failed trial that gets further, and so never run this action. With
                // `extern tokens`, `parse` cannot read on to find that out.
                Err(error)
                    if error.kind() == ErrorKind::Action
                        && self.judge.grammar.is_external
                        && self.judge.grammar.has_predicates()
                        && errors.first().is_some_and(|first| {
                            first.kind() != ErrorKind::Action
                                && first.span().start >= error.span().end
                        }) => {}
                Err(error) => {
                    assert_eq!(errors.first(), Some(&error), "{text:?}, failing at {fails_at:?}")
                }
            }
        }
    }

    fn has_token_actions(&self) -> bool {
        let grammar = self.judge.grammar;
        grammar.rules.iter().any(|rule| {
            rule.alternatives.iter().any(|alternative| {
                alternative.items.len() == 1
                    && grammar.action(rule, alternative) == Action::Fallible
            })
        })
    }

    /// Whether the repairs leave a sentence. That of the only error must, if Foretoken's own lexer reads it.
    fn repairs_mend(&self, errors: &[Error]) -> bool {
        let mended = String::from_utf8(repaired(self.text, errors)).unwrap();
        let verdict = (self.subject.validate)(&mended, DEPTH);
        if matches!(errors, [only] if only.repair().is_some()) && !self.judge.grammar.is_external {
            assert_eq!(verdict, Ok(()), "{:?} became {mended:?}", self.text);
        }
        verdict.is_ok()
    }

    fn meanings(&self) -> impl Iterator<Item = Meaning> {
        let Reading { derivations, tokens, .. } = &self.reading;
        derivations.iter().map(|derivation| self.judge.meaning(self.text, tokens, derivation))
    }

    fn error_is_right(&self, error: &Error) {
        let text = self.text;
        let reading = &self.reading;
        // A trial may get further than any sentence.
        if self.judge.grammar.has_predicates() {
            return;
        }
        assert!(
            self.meanings().all(|meaning| meaning.is_disfavoured) || self.preferences_are_hidden(),
            "{text:?} is a sentence: {error}"
        );
        // These point at where a token or a mode began, or into a token.
        if matches!(error.kind(), ErrorKind::Unclosed | ErrorKind::InvalidToken)
            && !self.judge.grammar.is_external
        {
            return;
        }
        let last_end = reading.tokens.last().map_or(0, |token| token.1.end);
        let stop = reading.stop.unwrap_or(if self.judge.grammar.is_external {
            last_end
        } else {
            text.len()
        });
        let start = error.span().start;
        let expected = names(error.expected());
        if self.has_preferences {
            assert!(
                start < stop || (start == stop && expected.is_subset(&reading.expected)),
                "{text:?}: {error}"
            );
        } else {
            assert_eq!((start, &expected), (stop, &reading.expected), "{text:?}: {error}");
        }
    }

    /// Whether a preference may settle a choice that the judge does not see as its own:
    /// to end an operand, or between what `#[rewrite]` has moved side by side.
    fn preferences_are_hidden(&self) -> bool {
        let grammar = self.judge.grammar;
        if grammar.has_hidden_choices()
            || (self.has_preferences && grammar.rules.iter().any(|rule| rule.rewrite))
        {
            return true;
        }
        let mut alternatives = self.judge.grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        alternatives.any(|alternative| alternative.prefer && alternative.operator.is_some())
    }

    fn meaning_is_right(&self, Outline { printed: tree, bindings, .. }: &Outline) {
        let text = self.text;
        let count = self.reading.derivations.len();
        assert!(
            count == 1 || (count > 1 && self.has_preferences),
            "{text:?} has {count} derivations"
        );
        let parsed = self
            .subject
            .parse
            .as_ref()
            .map(|parse| Log::record(None, || parse(text, DEPTH).unwrap()));
        let is_found = |meaning: &Meaning| {
            meaning.tree == *tree
                && meaning.bindings.iter().all(|binding| bindings.contains(binding))
                && parsed.as_ref().is_none_or(|(value, log)| {
                    *value == meaning.value
                        && log.made.iter().eq(meaning.actions.iter().map(|made| &made.text))
                })
        };
        let Some(meaning) = self.meanings().find(is_found) else {
            let first = self.meanings().next().unwrap();
            return assert_eq!(
                count, MAX_DERIVATIONS,
                "{text:?} gives {tree} {parsed:?}, not {} {}",
                first.tree, first.value
            );
        };
        let (Some((_, log)), Some(parse)) = (parsed, &self.subject.parse) else { return };
        for &(action, time) in &log.dropped {
            let made = &meaning.actions[action];
            assert!(
                made.dropped.contains(&time),
                "{text:?}: {} goes at {time}, not {:?}: {log:?}",
                made.text,
                made.dropped
            );
        }
        for (index, made) in meaning.actions.iter().enumerate() {
            if let Some(span) = &made.fallible {
                let error = Log::record(Some(index), || parse(text, DEPTH)).0.unwrap_err();
                assert_eq!(
                    (error.kind(), error.span(), error.message()),
                    (ErrorKind::Action, span.clone(), &*made.text)
                );
            }
        }
    }

    fn completion_is_right(&self) {
        // A half-typed word or token narrows the list.
        let is_between_tokens = self.judge.grammar.is_external
            || (self.text.ends_with(' ') && !self.text.contains('['));
        if is_between_tokens && self.reading.stop.is_none() && !self.judge.grammar.has_predicates()
        {
            // The judge knows no preference. Past an error that one causes, the list is for a repaired text.
            let error = (self.subject.validate)(self.text, DEPTH).err();
            if self.has_preferences && error.is_some_and(|error| !error.is_incomplete()) {
                return;
            }
            let offered = names((self.subject.complete)(self.text, DEPTH).terminals());
            assert!(offered.is_subset(&self.reading.expected), "{:?}: {offered:?}", self.text);
            assert!(
                self.has_preferences || offered == self.reading.expected,
                "{:?}: {offered:?}",
                self.text
            );
        }
    }
}
