foretoken::grammar! {
    struct Parser;
    pub none = "a"{0};
    pub reversed = "a"{3,2};
    pub huge = "a"{257};
    pub twice = "a"{2}*;
    pub bytes = b"\xFF";
    pub left_out = #[cfg(any())] "a";
    #[cfg]
    pub malformed = "a";
}

foretoken::grammar! {
    struct Open;
    pub start = "a"{2,3} "a";
}

fn main() {}
