//! Ten times the input takes about ten times the steps, and no more of the thread's stack.

use fastrand::Rng;
use foretoken::__private::steps_of;

use super::Judge;
use super::subject::Subject;

/// Enough repetitions that an error in each reaches recovery's cap.
const SMALL: usize = 120;
/// A quadratic method would take 100 times the steps.
const MAX_RATIO: usize = 16;
/// For the work that is bounded whatever the input, but has not reached its bound at `SMALL`.
const SLACK: usize = 20_000;
const STACK_BYTES: usize = 128 << 10;

/// Returns how many of the long texts were sentences.
pub fn check(judge: &Judge<'_>, subject: &Subject<'_>, seed: u64, pumps: usize) -> usize {
    let mut random = Rng::with_seed(seed);
    let mut sentences = 0;
    let found: Vec<_> = (0..20).filter_map(|_| judge.pump(&mut random)).take(pumps).collect();
    for [start, opening, middle, closing, end] in found {
        let stray = &random.choice(&judge.grammar.tokens).unwrap().spellings[0][0];
        let shapes: [&dyn Fn(usize) -> String; 5] = [
            &|n| format!("{start}{}{middle}{}{end}", opening.repeat(n), closing.repeat(n)),
            &|n| format!("{start}{}{middle}{stray}", opening.repeat(n)),
            &|n| {
                format!(
                    "{start}{}{middle}{}{end}",
                    opening.repeat(n),
                    format!("{closing}{stray}").repeat(n)
                )
            },
            &|n| format!("{start}{}{middle}", format!("{opening}{stray} ").repeat(n)),
            &|n| format!("{start}{}", stray.chars().take(1).collect::<String>().repeat(n)),
        ];
        for shape in shapes {
            // Recovery's work for each error has a bound, but a high one. So a
            // method is at fault only if it is still too slow on longer texts.
            let mut sizes = [SMALL, 10 * SMALL, 100 * SMALL].into_iter();
            while let Err(excess) =
                sizes.next().map_or(Ok(()), |n| compare(subject, &shape(n), &shape(10 * n)))
            {
                assert!(sizes.len() > 0, "{excess}");
            }
        }
        sentences += usize::from((subject.validate)(&shapes[0](SMALL), usize::MAX).is_ok());
    }
    sentences
}

/// Compares each method's steps on a text and on one that is ten times as long.
pub fn compare(subject: &Subject<'_>, small: &str, large: &str) -> Result<(), String> {
    type Method<'a> = &'a (dyn Fn(&str) + Sync);
    let methods: [(&str, Method<'_>); 8] = [
        ("parse", &|text| subject.parse.iter().for_each(|parse| drop(parse(text, usize::MAX)))),
        ("parse_each", &|text| {
            subject.pieces.iter().for_each(|pieces| drop((pieces.each)(text, usize::MAX)))
        }),
        ("parse_reader", &|text| {
            subject.pieces.iter().for_each(|pieces| drop((pieces.reader)(text, 3)))
        }),
        ("validate", &|text| drop((subject.validate)(text, usize::MAX))),
        ("recover", &|text| drop((subject.recover)(text, usize::MAX))),
        ("tree", &|text| drop((subject.tree)(text, usize::MAX))),
        ("trace", &|text| drop((subject.trace)(text, usize::MAX))),
        ("complete", &|text| drop((subject.complete)(text, usize::MAX))),
    ];
    let measure = || {
        for (name, method) in methods {
            let [few, many] = [small, large].map(|text| steps_of(|| method(text)));
            assert!(few > 0 || name != "validate", "no step was counted");
            if many > MAX_RATIO * few + SLACK {
                return Err(format!("{name} takes {few} steps on {small:.200}…, and then {many}"));
            }
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, measure).unwrap().join().unwrap()
    })
}
