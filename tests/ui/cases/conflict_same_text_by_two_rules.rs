foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub value = variable | constant;
    variable = NAME;
    constant = NAME;
}

fn main() {}
