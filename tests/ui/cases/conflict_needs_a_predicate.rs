foretoken::grammar! {
    struct Parser;

    token WORD = r"[a-z]+";

    pub url = WORD "://" (userinfo "@")? host "/";
    userinfo = WORD+ % "." (":" WORD)?;
    host = WORD+ % ".";
}

fn main() {}
