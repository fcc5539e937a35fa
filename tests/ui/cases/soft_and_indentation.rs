foretoken::grammar! {
    struct Misused;
    token NAME = r"[a-z]+";
    #[soft(NAME)] token r"[A-Z]+";
    #[soft(NAME)] #[reserved] token "to";
    pub start = NAME;
}

foretoken::grammar! {
    struct Misspelt;
    token NAME = r"[a-z]+";
    #[soft(NAMES)] token "from";
    #[soft(start)] token "to";
    pub start = "from" NAME "to";
}

foretoken::grammar! {
    #[indentation]
    struct LineEnd;
    pub start = "a" "\n";
}

foretoken::grammar! {
    #[indentation]
    struct Twice;
    token INDENT = ">";
    pub start = INDENT;
}

foretoken::grammar! {
    #[indentation]
    struct External;
    extern tokens u8 { "a" = 0; }
    pub start = "a";
}

fn main() {}
