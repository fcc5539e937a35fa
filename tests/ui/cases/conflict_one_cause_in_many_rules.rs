foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub program = sum*;
    sum = product ("-" product)*;
    product = atom ("(" sum ")")*;
    atom = NUM | "-" atom | "(" sum ")";
}

fn main() {}
