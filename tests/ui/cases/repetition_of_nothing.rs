foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub file = item*;
    item = "pub"? NAME?;

    pub words = (NAME?)+;
    pub e = #[postfix(1)] e "!"* | NAME;
}

fn main() {}
