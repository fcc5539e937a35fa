foretoken::grammar! {
    #[foretoken(nodes = ast)]
    struct Hidden;
    pub start: u8 = ("=" inner:"a")? => { 0 };
}

foretoken::grammar! {
    #[foretoken(nodes = syntax)]
    struct Clash;
    pub expr = #[name(Call)] call "!" | "x";
    call = name:"f";
}

foretoken::grammar! {
    struct Misplaced;
    #[name(Start)]
    pub start = (#[name(A)] "a" | "b");
}

fn main() {
    // The views are there after an error too.
    let _ = syntax::Call::cast(Clash.expr().tree("").root()).map(|call| call.name());
}
