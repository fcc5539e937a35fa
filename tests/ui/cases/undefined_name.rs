foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub sum: u32 = term "+" trem | NUMBER | atom EOI | atom;
    term: u32 = digits:NUM =>? { digits.parse() };
}

fn main() {
    let _: u32 = Parser.sum().parse("1").unwrap();
    let _ = (Parser.sum().tree("1").root().kind() == ParserKind::Term, Parser::GRAMMAR);
}
