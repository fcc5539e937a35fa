foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub abs = "|" expr "|";
    expr = #[left(1)] expr "|" expr | NUM;

    pub value = #[left(1)] value "+" value | "fn" value | NUM;
}

fn main() {}
