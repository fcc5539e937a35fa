//! A strict RFC 8259 parser: `cargo run --release --example json -- FILE`.

mod grammar;
#[path = "../support/mod.rs"]
mod support;
mod value;

fn main() -> std::process::ExitCode {
    support::run(|text| {
        grammar::Json.value().parse(text).map(support::print).map_err(|error| error.render(text))
    })
}
