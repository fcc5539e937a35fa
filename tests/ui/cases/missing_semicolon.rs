foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+"

    pub sum: u32 = a:term "+" b:term => { a + b }
    term: u32 = group | zero
    #[label("a group")]
    group: u32 = "(" sum ")";
    zero: u32 = NUM => { 0 };
}

fn main() {
    let _: u32 = Parser.sum().parse("1+2").unwrap();
}
