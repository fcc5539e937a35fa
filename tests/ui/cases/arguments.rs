foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub a = parens | parens<NUM, NUM> | NUM<a>;
    pub parens<X> = "(" X ")";
}

fn main() {}
