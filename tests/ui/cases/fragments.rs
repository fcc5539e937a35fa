foretoken::grammar! {
    struct Misspelt;
    fragment DIGIT = r"[0-9]";
    token NUM = r"(?&DIGT)+";
    pub start = NUM;
}

foretoken::grammar! {
    struct Nested;
    fragment PARENS = r"\((?&INNER)\)";
    fragment INNER = r"x|(?&PARENS)";
    pub start = r"(?&PARENS)";
}

foretoken::grammar! {
    struct InRule;
    fragment DIGIT = r"[0-9]";
    fragment DIGIT = r"\d";
    pub start = DIGIT+;
}

foretoken::grammar! {
    struct Malformed;
    fragment LETTER = r"\p{Leter}";
    pub start = r"(?&LETTER)+";
}

fn main() {}
