//! Random operator tables against a plain precedence climber.

use fastrand::Rng;
use foretoken::ErrorKind;

use crate::{load, model, run_program, seeds};

#[derive(Clone, Copy)]
struct Operator {
    sign: char,
    fixity: &'static str,
    level: usize,
    /// Whether an expression and a `)` come after the sign, as in `c ? a : b` or `a[i]`.
    has_middle: bool,
}

struct Climber<'a> {
    operators: &'a [Operator],
    tokens: &'a [char],
    position: usize,
}

impl Climber<'_> {
    /// An expression whose operators bind tighter than `outer`. An error is a token's index.
    fn expression(&mut self, outer: Option<Operator>) -> Result<String, usize> {
        let mut left = match (self.tokens.get(self.position), self.operator(true)) {
            (Some('n'), _) => format!("(e {})", self.take()),
            (Some('('), _) => {
                format!("(e {} {} {})", self.take(), self.expression(None)?, self.expect(')')?)
            }
            (_, Some(prefix)) => {
                format!("(e {} {})", self.sign(prefix)?, self.expression(Some(prefix))?)
            }
            _ => return Err(self.position),
        };
        while let Some(operator) = self.operator(false) {
            match outer {
                Some(outer)
                    if outer.level == operator.level
                        && [outer.fixity, operator.fixity] == ["nonassoc"; 2] =>
                {
                    return Err(self.position);
                }
                Some(outer)
                    if operator.level < outer.level
                        || (operator.level == outer.level && operator.fixity != "right") =>
                {
                    break;
                }
                _ if operator.fixity == "postfix" => {
                    left = format!("(e {left} {})", self.sign(operator)?)
                }
                _ => {
                    left = format!(
                        "(e {left} {} {})",
                        self.sign(operator)?,
                        self.expression(Some(operator))?
                    )
                }
            }
        }
        Ok(left)
    }

    fn operator(&self, is_prefix: bool) -> Option<Operator> {
        let sign = *self.tokens.get(self.position)?;
        self.operators
            .iter()
            .copied()
            .find(|operator| operator.sign == sign && (operator.fixity == "prefix") == is_prefix)
    }

    fn sign(&mut self, operator: Operator) -> Result<String, usize> {
        let sign = self.take();
        if operator.has_middle {
            Ok(format!("{sign} {} {}", self.expression(None)?, self.expect(')')?))
        } else {
            Ok(sign)
        }
    }

    fn take(&mut self) -> String {
        self.position += 1;
        format!("\"{}\"", self.tokens[self.position - 1])
    }

    fn expect(&mut self, token: char) -> Result<String, usize> {
        if self.tokens.get(self.position) == Some(&token) {
            Ok(self.take())
        } else {
            Err(self.position)
        }
    }
}

fn table(random: &mut Rng) -> Vec<Operator> {
    let infix: Vec<&str> =
        (0..4).map(|_| ["left", "right", "nonassoc"][random.usize(..3)]).collect();
    let mut operators = Vec::new();
    for sign in "+-*/^!".chars() {
        let level = random.usize(..4);
        let has_middle = random.u8(..5) == 0;
        let fixity = if random.u8(..4) == 0 { "postfix" } else { infix[level] };
        operators.push(Operator { sign, fixity, level, has_middle });
        if random.u8(..3) == 0 {
            operators.push(Operator {
                sign,
                fixity: "prefix",
                level: random.usize(..4),
                has_middle: false,
            });
        }
    }
    operators
}

/// Each action prints its node as a tree would.
fn grammar(operators: &[Operator]) -> String {
    let alternative = |&Operator { sign, fixity, level, has_middle }: &Operator| {
        let printed = format!(r#" \"{sign}\""#);
        let parts = [
            (fixity != "prefix", "a:e".to_string(), " {a}"),
            (true, format!("'{sign}'"), &printed),
            (has_middle, "m:e c:')'".to_string(), " {m} {c:?}"),
            (fixity != "postfix", "b:e".to_string(), " {b}"),
        ];
        let (items, format): (Vec<_>, String) =
            parts.into_iter().filter(|part| part.0).map(|part| (part.1, part.2)).unzip();
        format!(
            "| #[{fixity}({})] {} => {{ format!(\"(e{format})\") }}",
            10 * level,
            items.join(" ")
        )
    };
    let atoms = r#"n:'n' => { format!("(e {n:?})") } | o:'(' m:e c:')' => { format!("(e {o:?} {m} {c:?})") }"#;
    format!(
        "struct G; pub e: String = {atoms} {};",
        operators.iter().map(alternative).collect::<String>()
    )
}

fn expression(random: &mut Rng, operators: &[Operator], depth: usize) -> String {
    let Operator { sign, fixity, has_middle, .. } = operators[random.usize(..operators.len())];
    match random.u8(..10) {
        _ if depth == 0 => "n".to_string(),
        0 | 1 => "n".to_string(),
        2 => format!("({})", expression(random, operators, depth - 1)),
        _ => {
            let mut operand = |is_there, closer| {
                if is_there {
                    expression(random, operators, depth - 1) + closer
                } else {
                    String::new()
                }
            };
            format!(
                "{}{sign}{}{}",
                operand(fixity != "prefix", ""),
                operand(has_middle, ")"),
                operand(fixity != "postfix", "")
            )
        }
    }
}

/// A text, with its tree or the place of its error.
type Case = (String, Result<String, usize>);

fn cases(seed: u64) -> (String, Vec<Case>) {
    let mut random = Rng::with_seed(seed);
    let operators = table(&mut random);
    let case = |_| {
        let mut tokens: Vec<char> = expression(&mut random, &operators, 3).chars().collect();
        tokens.retain(|_| random.u8(..60) > 0);
        let mut climber = Climber { operators: &operators, tokens: &tokens, position: 0 };
        let judged = climber.expression(None).and_then(|tree| {
            (climber.position == tokens.len()).then_some(tree).ok_or(climber.position)
        });
        (String::from_iter(&tokens), judged)
    };
    (grammar(&operators), (0..40).map(case).collect())
}

#[test]
fn trees_and_errors_agree_with_precedence_climbing() {
    let mut accepted = 0;
    let mut chained = 0;
    for (grammar, cases) in seeds(150).map(cases) {
        let loaded = load(&model(&grammar)).unwrap();
        for (text, judged) in cases {
            let tree = loaded.entry(0).tree(loaded.structure, &[(); 16], &text);
            let found = tree
                .errors()
                .first()
                .map_or_else(|| Ok(tree.to_string()), |error| Err(error.span().start));
            assert_eq!(found, judged, "{text} in {grammar}");
            accepted += usize::from(judged.is_ok());
            chained += tree
                .errors()
                .iter()
                .filter(|error| error.kind() == ErrorKind::ChainedOperator)
                .count();
        }
    }
    assert!(accepted > 1000 && chained > 50, "{accepted} accepted, {chained} chained");
}

#[test]
fn so_do_the_values_from_compiled_rows() {
    let check = "assert_eq!(G.e().parse(text).as_deref().map_err(|error| error.span().start), judged); \
        assert_eq!(G.e().validate(text).err().map(|error| error.span().start), judged.err());";
    let block = |(grammar, cases): (String, Vec<Case>)| {
        format!(
            "(|| {{ foretoken::grammar! {{ {grammar} }} for (text, judged) in {cases:?} {{ {check} }} }})();\n"
        )
    };
    run_program("random_operators", "", &seeds(24).map(cases).map(block).collect::<String>());
}
