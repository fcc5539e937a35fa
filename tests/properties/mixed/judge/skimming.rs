//! In a long text, the driver reads all but the tokens near an error. That changes no result.

use fastrand::Rng;
use foretoken::__private::without_skimming;
use foretoken::Error;

use super::Judge;
use super::subject::{Log, Subject};

const DEPTH: usize = 300;

/// Returns how many texts it has compared.
pub fn check(judge: &Judge<'_>, subject: &Subject<'_>, seed: u64, pumps: usize) -> usize {
    let mut random = Rng::with_seed(seed);
    let found: Vec<_> = (0..20).filter_map(|_| judge.pump(&mut random)).take(pumps).collect();
    let mut texts = Vec::new();
    for [start, opening, middle, closing, end] in found {
        for slips in [0, 1, 1, 3] {
            let count = random.usize(30..200);
            let text = [&*start, &opening.repeat(count), &middle, &closing.repeat(count), &end];
            let slip = |text, _| with_slip(judge, text, &mut random);
            texts.push((0..slips).fold(text.concat(), slip));
        }
    }
    texts.iter().for_each(|text| compare(subject, text, random.usize(..100)));
    texts.len()
}

/// Puts a token or nothing in place of up to three characters.
fn with_slip(judge: &Judge<'_>, text: String, random: &mut Rng) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    let start = random.usize(..=characters.len());
    let end = characters.len().min(start + random.usize(..4));
    let stray = &random.choice(&judge.grammar.tokens).unwrap().spellings[0][0];
    characters.splice(start..end, if random.bool() { stray } else { "" }.chars());
    characters.into_iter().collect()
}

/// The action that makes the value with the number `failing` fails, if it can.
pub fn compare(subject: &Subject<'_>, text: &str, failing: usize) {
    let all_of = |error: &Error| {
        let details = (error.repair(), error.opener(), error.is_incomplete(), error.suggestion());
        format!("{error:?} {:?} {details:?}\n{}", error.expected(), error.render(text))
    };
    let results = || {
        let parse = |fails_at| {
            let parsed =
                subject.parse.as_ref().map(|parse| Log::record(fails_at, || parse(text, DEPTH)));
            parsed.and_then(|(result, _)| result.err()).iter().map(all_of).collect::<String>()
        };
        let ((value, errors), log) = Log::record(Some(failing), || (subject.recover)(text, DEPTH));
        let tree = (subject.tree)(text, DEPTH);
        [
            ("validate", (subject.validate)(text, DEPTH).err().iter().map(all_of).collect()),
            ("parse", parse(Some(failing))),
            ("recover's errors", errors.iter().map(all_of).collect()),
            ("recover's value", format!("{value:?} {log:?}")),
            ("tree", format!("{} {:?}", tree.printed, tree.bindings)),
            ("complete", format!("{:?}", (subject.complete)(text, DEPTH))),
        ]
    };
    for (skimmed, probed) in results().into_iter().zip(without_skimming(results)) {
        assert_eq!(skimmed, probed, "{text:?}");
    }
}
