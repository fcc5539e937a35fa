#![deny(deprecated)]

foretoken::grammar! {
    struct Settings;
    token KEY = r"[a-z]+";
    token VALUE = r"[^\n]+";
    pub line = KEY "=" VALUE;
}

foretoken::grammar! {
    struct Version;
    token NUM = r"[0-9]+";
    token TAG = r"[0-9a-z-]+";
    pub version = NUM "." NUM "." NUM ("-" TAG)?;
}

foretoken::grammar! {
    struct Command;
    skip " ";
    token INT = r"[0-9]+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    pub command = "repeat" INT "scale" NUM;
}

foretoken::grammar! {
    struct Difference;
    skip " ";
    token NUM = r"-?[0-9]+";
    pub difference = NUM "-" NUM;
}

foretoken::grammar! {
    struct Template;
    token "if";
    #[push(tag)] token "{%";
    mode tag {
        skip " ";
        token NAME = r"[a-z]+";
        #[pop] token "%}";
    }
    pub tag = "{%" "if" NAME "%}";
}

foretoken::grammar! {
    struct Fields;
    skip " ";
    token NAME = r"[a-z]+";
    #[contextual] token "map";
    pub field = "map" "<" NAME ">" NAME ";" | NAME NAME ";";
}

foretoken::grammar! {
    struct Lines;
    skip r"\s+";
    token WORD = r"[a-z]+";
    #[contextual] token "\n";
    pub two = WORD "\n" WORD;
}

foretoken::grammar! {
    struct Dates;
    skip " ";
    token NUM = r"[0-9]+";
    token DATE = r"[0-9]{4}-[0-9]{2}";
    pub start = "on" DATE | NUM "-" NUM;
}

foretoken::grammar! {
    #[contextual]
    struct Dice;
    skip " ";
    token NUM = r"[0-9]+";
    pub roll = NUM "d" (NUM | "F");
}

foretoken::grammar! {
    #[lines]
    #[contextual]
    struct Notes;
    token REST = r".+";
    pub line = ("todo" " " REST | REST) NEWLINE;
}

foretoken::grammar! {
    #[contextual]
    struct Statements;
    token BODY = r"[^\n]+";
    pub statement = "say " BODY ";";
}

foretoken::grammar! {
    #[contextual]
    struct Header;
    skip " ";
    token VALUE = r".+";
    pub header = "to" ":" VALUE;
}

foretoken::grammar! {
    #[contextual]
    struct Patch;
    token TEXT = r".+";
    pub line = "--- " r"[a-z]+" | "-" TEXT;
}

foretoken::grammar! {
    struct Types;
    skip " ";
    token NAME = r"[a-z]+";
    pub ty = NAME ("<" ty ">")?;
    pub shift = NAME ">>" NAME;
}

foretoken::grammar! {
    struct Switch;
    skip " ";
    token NAME = r"[a-z]+";
    #[soft(NAME)] token "match";
    pub statement = "match" "(" NAME ")" ":" | NAME "(" NAME ")";
}

// None of these is a surprise.
foretoken::grammar! {
    #[contextual]
    struct Mesh;
    skip " ";
    token NUM = r"[0-9]+";
    token NAME = r"[a-z]+";
    pub line = "v" NUM NUM | "g" NAME | "s" ("off" | NUM);
}

foretoken::grammar! {
    struct Usual;
    skip r"\s+";
    skip r"--[^\n]*";
    token NAME = r"[a-z][a-z0-9]*";
    token BOOL = r"true|false";
    token NUM = r"[0-9]+";
    pub start = "let" NAME "<" NUM "=" NUM NUM "-" "-" BOOL "<=" "in" NAME;
}

foretoken::grammar! {
    struct Documented;
    skip r"\s+";
    skip r"//.*";
    token DOC = r"///.*";
    token NAME = r"[a-z]+";
    token INT = r"[0-9]+";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    pub items = (DOC* "const" NAME "=" (INT | NUM) ";")*;
}

foretoken::grammar! {
    struct Meant;
    token KEY = r"[a-z]+";
    #[allow(stolen_text)]
    token VALUE = r"[^\n]+";
    pub line = KEY "=" VALUE;
}

foretoken::grammar! {
    #[contextual]
    struct Shadowed;
    #[prefer] token "#";
    token TEXT = r".+";
    pub line = "#!" TEXT | "#" TEXT | TEXT;
}

// Only PRIORITY is in conflict, and a predicate would cut `(A)a` in two.
foretoken::grammar! {
    #[contextual]
    struct Words;
    skip " ";
    token PRIORITY = r"\([A-Z]\)";
    token PROJECT = r"\+\S+";
    token WORD = r"\S+";
    pub task = "x"? PRIORITY? (PROJECT | WORD)+;
}

fn main() {}
