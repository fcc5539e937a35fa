foretoken::grammar! {
    struct Parser;

    skip " ";
    token NAME = r"[a-z]+";

    pub items = items item | ();
    item = function | constant | "if" NAME item ("else" item)?;
    function = "pub"? "fn" NAME "(" names? ")";
    constant = "pub"? "const" NAME ":" ty;
    names = names "," NAME | NAME;
    ty = NAME | NAME "<" ty ">";
}

fn main() {}
