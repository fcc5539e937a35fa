foretoken::grammar! {
    struct Words;

    pub file = r"[a-z]+"* EOI;
}

foretoken::grammar! {
    struct Early;

    pub file = "a" EOF "b";
}

foretoken::grammar! {
    struct Twice;

    pub file = "a" (EOF | ";"?);
}

foretoken::grammar! {
    struct Endless;

    pub file = "a" (";" | EOF)+;
}

fn main() {}
