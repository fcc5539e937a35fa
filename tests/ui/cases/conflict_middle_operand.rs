foretoken::grammar! {
    struct Parser;

    pub e = #[left(1)] e "AND" e | #[nonassoc(2)] e "BETWEEN" e "AND" e | "x";
    pub call = "f" | "f" "(" ")" | "f" "(" "x" ")";
}

fn main() {}
