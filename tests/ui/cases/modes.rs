foretoken::grammar! {
    struct Parser;

    #[push(strng)]
    token OPEN = "'";
    mode string {
        #[pop]
        token CLOSE = "'";
    }
    skip BLANK = " ";

    pub start = "'" BLANK CLOSE;
}

fn main() {}
