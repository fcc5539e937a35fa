foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub block = "{" stmt* "}";
    stmt = NAME "=" expr ";" | expr ";";
    expr = term ("+" term)*;
    term = NUM | NAME;
}

fn main() {
    let _ = Parser.block().parse("{}");
}
