foretoken::grammar! {
    struct Lines;

    token WORD = r"[a-z]+";

    pub file = (WORD ("\n" | EOF))* EOI;
}

foretoken::grammar! {
    struct Records;

    pub file = record+;
    record = r"[a-z]+" (EOF | ";");
}

fn main() {}
