foretoken::grammar! {
    struct Parser;

    #[scan(|text| Ok(text.len()))]
    token REST = "#";

    pub start = REST;
}

fn main() {
    let _ = Parser.start().generate(0);
}
