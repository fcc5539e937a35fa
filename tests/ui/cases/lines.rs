#![deny(deprecated)]

foretoken::grammar! {
    struct Refused;
    pub rows = (r"[a-z]+" "\n")*;
}

foretoken::grammar! {
    #[contextual]
    struct StrayCarriageReturn;
    token VALUE = r"[^\n]+";
    pub rows = (">" VALUE r"\r?\n")*;
}

foretoken::grammar! {
    #[lines]
    struct NoLastLineEnd;
    pub rows = r"[a-z]+"+ % NEWLINE;
}

foretoken::grammar! {
    #[lines]
    struct EndsInABlankLine;
    pub head = r"[a-z]+" NEWLINE NEWLINE;
}

foretoken::grammar! {
    #[lines]
    struct OverTheLineEnd;
    token CELL = r"[^,]+";
    pub rows = (CELL+ % "," NEWLINE)*;
}

foretoken::grammar! {
    #[indentation]
    struct BlockInBrackets;
    pub call = "do" "[" NEWLINE INDENT "x" NEWLINE DEDENT "]" NEWLINE;
}

foretoken::grammar! {
    #[indentation]
    struct BlockWithinALine;
    pub block = "if" ":" INDENT "x" NEWLINE DEDENT;
}

foretoken::grammar! {
    #[lines]
    struct OwnLineEnd;
    pub row = "x" "\n";
}

foretoken::grammar! {
    #[lines]
    #[indentation]
    struct Both;
    pub row = "x" NEWLINE;
}

foretoken::grammar! {
    #[lines]
    struct CarriageReturn;
    pub row = "x\ry" NEWLINE;
}

fn main() {}
