//! Random operator tables against a plain precedence climber.

use fastrand::Rng;
use foretoken::ErrorKind;

use crate::{load, model, seeds};

#[derive(Clone, Copy)]
struct Operator {
    sign: char,
    fixity: &'static str,
    level: usize,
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
            (_, Some(prefix)) => format!("(e {} {})", self.take(), self.expression(Some(prefix))?),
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
                _ if operator.fixity == "postfix" => left = format!("(e {left} {})", self.take()),
                _ => {
                    left =
                        format!("(e {left} {} {})", self.take(), self.expression(Some(operator))?)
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
        operators.push(Operator {
            sign,
            fixity: if random.u8(..4) == 0 { "postfix" } else { infix[level] },
            level,
        });
        operators.extend((random.u8(..3) == 0).then(|| Operator {
            sign,
            fixity: "prefix",
            level: random.usize(..4),
        }));
    }
    operators
}

fn tokens(random: &mut Rng, operators: &[Operator]) -> Vec<char> {
    let (mut tokens, mut open, mut wants_operand) = (Vec::new(), 0, true);
    while wants_operand || open > 0 || random.u8(..6) > 0 {
        let operator = operators[random.usize(..operators.len())];
        let token = match (wants_operand, operator.fixity == "prefix") {
            (true, true) | (false, false) if random.bool() => operator.sign,
            (true, _) if random.u8(..8) == 0 => '(',
            (true, _) => 'n',
            (false, _) if open > 0 => ')',
            (false, _) => continue,
        };
        open += i32::from(token == '(') - i32::from(token == ')');
        wants_operand =
            !matches!(token, 'n' | ')') && (token == '(' || operator.fixity != "postfix");
        if random.u8(..50) > 0 {
            tokens.push(token);
        }
    }
    tokens
}

#[test]
fn trees_and_errors_agree_with_precedence_climbing() {
    let (mut accepted, mut chained) = (0, 0);
    for seed in seeds(150) {
        let mut random = Rng::with_seed(seed);
        let operators = table(&mut random);
        let alternative = |Operator { sign, fixity, level }: &Operator| {
            let (left, right) = (
                if *fixity == "prefix" { "" } else { "e" },
                if *fixity == "postfix" { "" } else { "e" },
            );
            format!("| #[{fixity}({})] {left} '{sign}' {right}", 10 * level)
        };
        let grammar = format!(
            "struct G; pub e = 'n' | '(' e ')' {};",
            operators.iter().map(alternative).collect::<String>()
        );
        let loaded = load(&model(&grammar)).unwrap();
        for _ in 0..40 {
            let tokens = tokens(&mut random, &operators);
            let mut climber = Climber { operators: &operators, tokens: &tokens, position: 0 };
            let judged = climber.expression(None).and_then(|tree| {
                if climber.position == tokens.len() { Ok(tree) } else { Err(climber.position) }
            });
            let text = String::from_iter(&tokens);
            let tree = loaded.entry(0).tree(loaded.structure, &[(); 16], &text);
            assert_eq!(
                tree.errors()
                    .first()
                    .map_or_else(|| Ok(tree.to_string()), |error| Err(error.span().start)),
                judged,
                "{text} in {grammar}"
            );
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
