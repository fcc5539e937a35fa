foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub file = innocent | guilty ",";
    innocent = "(" NAME ","? ")";
    guilty = "[" NAME ","?;
    #[rewrite]
    pub other = other "x" | "y";
}

fn main() {}
