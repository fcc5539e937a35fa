//! TOML 1.0 to toml-test's tagged JSON: `cargo run --example toml -- FILE`, or standard input.

mod document;
mod grammar;
mod scalar;
#[path = "../support/mod.rs"]
mod support;

fn main() -> std::process::ExitCode {
    support::run(|text| {
        let table = grammar::parse(text).map_err(|error| error.render(text))?;
        support::print(format!("{:#}", table.to_json()));
        Ok(())
    })
}
