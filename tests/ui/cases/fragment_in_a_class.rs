foretoken::grammar! {
    struct Several;
    fragment GAP = r"[ \t]+";
    pub word = r"[^(?&GAP)]+";
}

foretoken::grammar! {
    struct InARange;
    fragment LAST = "f";
    pub digit = r"[(?&LAST)-z]";
}

fn main() {}
