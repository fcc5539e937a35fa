foretoken::grammar! {
    struct Parser;

    skip " ";
    token NAME = r"[a-z]+";

    pub create =
        | "create" "temporary"? "table" ("if" "not" "exists")? NAME "(" NAME+ % "," ")"
        | "create" "temporary"? "table" ("if" "not" "exists")? NAME "as" "select" NAME;
}

fn main() {}
