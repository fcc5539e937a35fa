foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub stmt = "if" NAME "then" stmt ("else" stmt)? | "pass";
}

fn main() {}
