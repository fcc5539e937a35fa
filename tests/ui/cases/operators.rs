foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub a = #[left(1)] a "+" NUM | #[prefix(2)] a "!" | NUM;
    pub b = #[left(1)] b "+" b | #[right(1)] b "^" b | NUM;
}

fn main() {}
