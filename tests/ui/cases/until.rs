foretoken::grammar! {
    struct Statements;

    #[recover((), until = (";" | "}" | SEMI | value))]
    pub statement = value ";";
    value = "a";
}

foretoken::grammar! {
    struct Misspelt;

    #[recover((), till = ";")]
    pub statement = "a" ";";
}

fn main() {}
