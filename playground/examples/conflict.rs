// "Fix" mends two of these conflicts. The third takes a guess.
foretoken::grammar! {
    pub struct Script;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub stmt =
        | "if" expr "then" stmt ("else" stmt)?
        | NAME "=" expr ";"
        | NAME ";";

    expr = expr "+" expr | expr "*" expr | NAME | NUM;
}
