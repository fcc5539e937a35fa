foretoken::grammar! {
    struct Parser;

    %token NUM;
    pub a : b | NUM ;
    b -> "x";
    c ::= "x";
    d = "x" | ;
    e = "x" { () };
    f = "x" | %empty;
}

fn main() {
    let _ = Parser.a().parse("x");
}
