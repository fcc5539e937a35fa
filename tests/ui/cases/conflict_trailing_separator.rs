foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub list = "[" NUM ("," NUM)* ","? "]";
    pub tuple = "(" NUM* % "," ","? ")";
    pub block = "{" (NUM ";")* NUM? "}";
}

fn main() {}
