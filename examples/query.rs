//! A search filter, as an app would embed one. `docs/tutorial.md` builds it step by step.
//!
//! `cargo run --example query -- 'status = "open" AND (age > 3 OR tag IN [a, b])'`

use std::cmp::Ordering;
use std::process::ExitCode;

#[derive(Debug, PartialEq)]
enum Value<'a> {
    Number(f64),
    Text(&'a str),
}

/// `All` and `Any` hold lists, so a long `a AND b AND …` is not a deep tree.
#[derive(Debug)]
enum Filter<'a> {
    Compare(&'a str, &'static [Ordering], Value<'a>),
    In(&'a str, Vec<Value<'a>>),
    Not(Box<Filter<'a>>),
    All(Vec<Filter<'a>>),
    Any(Vec<Filter<'a>>),
}

foretoken::grammar! {
    /// A filter over records with these fields.
    #[ignore_case]
    struct Query<'a> {
        fields: &'a [&'a str],
    }

    skip r"\s+";
    #[label("a name")]
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
    #[label("a number")]
    token NUMBER = r"-?[0-9]+(\.[0-9]+)?";
    #[label("a string")]
    token STRING = r#""[^"]*""#;

    pub filter: Filter<'input> = filters:all+ % "OR" => { Filter::Any(filters) };

    all: Filter<'input> = filters:test+ % "AND" => { Filter::All(filters) };

    #[rewrite]
    #[label("a test")]
    test: Filter<'input> =
        | field:field order:comparison value:value     => { Filter::Compare(field, order, value) }
        | field:field "IN" "[" values:value* %% "," "]" => { Filter::In(field, values) }
        | "NOT" test:test                              => { Filter::Not(Box::new(test)) }
        | "(" filter ")";

    field: &'input str = name:NAME =>? {
        if self.fields.contains(&name) { Ok(name) } else { Err(format!("there is no field `{name}`")) }
    };

    comparison: &'static [Ordering] =
        | "="  => { &[Ordering::Equal] }
        | "!=" => { &[Ordering::Less, Ordering::Greater] }
        | "<"  => { &[Ordering::Less] }
        | "<=" => { &[Ordering::Less, Ordering::Equal] }
        | ">"  => { &[Ordering::Greater] }
        | ">=" => { &[Ordering::Greater, Ordering::Equal] };

    #[label("a value")]
    value: Value<'input> =
        | digits:NUMBER =>? { digits.parse().map(Value::Number) }
        | quoted:STRING => { Value::Text(&quoted[1..quoted.len() - 1]) }
        | word:NAME     => { Value::Text(word) };
}

struct Ticket {
    title: &'static str,
    status: &'static str,
    age: u32,
    tag: &'static str,
}

const TICKETS: [Ticket; 4] = [
    Ticket { title: "Crash on start", status: "open", age: 1, tag: "a" },
    Ticket { title: "Slow search", status: "open", age: 9, tag: "c" },
    Ticket { title: "Typo in help", status: "closed", age: 5, tag: "b" },
    Ticket { title: "Dark theme", status: "open", age: 2, tag: "c" },
];

impl Ticket {
    const FIELDS: [&str; 4] = ["title", "status", "age", "tag"];

    fn get(&self, field: &str) -> Value<'static> {
        match field {
            "title" => Value::Text(self.title),
            "status" => Value::Text(self.status),
            "tag" => Value::Text(self.tag),
            _ => Value::Number(self.age.into()),
        }
    }

    fn passes(&self, filter: &Filter<'_>) -> bool {
        match filter {
            Filter::Compare(field, orders, value) => match (self.get(field), value) {
                (Value::Number(own), Value::Number(other)) => {
                    orders.contains(&own.total_cmp(other))
                }
                (Value::Text(own), Value::Text(other)) => orders.contains(&own.cmp(other)),
                _ => false,
            },
            Filter::In(field, values) => values.contains(&self.get(field)),
            Filter::Not(filter) => !self.passes(filter),
            Filter::All(filters) => filters.iter().all(|filter| self.passes(filter)),
            Filter::Any(filters) => filters.iter().any(|filter| self.passes(filter)),
        }
    }
}

fn main() -> ExitCode {
    let Some(text) = std::env::args_os().nth(1).map(|text| text.to_string_lossy().into_owned())
    else {
        eprintln!("usage: query FILTER, over the fields {}", Ticket::FIELDS.join(", "));
        return ExitCode::from(2);
    };
    match (Query { fields: &Ticket::FIELDS }).filter().parse(&text) {
        Ok(filter) => {
            TICKETS
                .iter()
                .filter(|ticket| ticket.passes(&filter))
                .for_each(|ticket| println!("{}", ticket.title));
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render(&text));
            ExitCode::FAILURE
        }
    }
}
