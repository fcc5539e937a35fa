//! Small formats as a newcomer would first write them, with attributes only on the struct.

macro_rules! reads {
    ($parser:expr, [$($valid:expr),*], [$($invalid:expr),*]) => {
        $(assert_eq!($parser.validate($valid), Ok(()), "{:?}", $valid);)*
        $(assert!($parser.validate($invalid).is_err(), "{:?}", $invalid);)*
    };
}

#[test]
fn cron() {
    foretoken::grammar! {
        #[contextual]
        struct Cron;
        token GAP = r"[ \t]+";
        token NUM = r"[0-9]+";
        token NAME = r"[A-Za-z]{3}";
        token COMMAND = r"[^\n]+";

        pub line = (field GAP field GAP field GAP field GAP field | "@" ("daily" | "hourly" | "reboot")) GAP COMMAND;
        field = part+ % ",";
        part = ("*" | value ("-" value)?) ("/" NUM)?;
        value = NUM | NAME;
    }
    reads!(
        Cron.line(),
        [
            "17 * * * * cd / && run-parts /etc/cron.hourly",
            "*/15 9-17 1,15 jan mon-fri 7z a x",
            "@daily  backup"
        ],
        ["* * * * ls -l"]
    );
}

#[test]
fn uri() {
    foretoken::grammar! {
        #[contextual]
        struct Uri;
        token SCHEME = r"[a-zA-Z][a-zA-Z0-9+.-]*";
        token USER = r"[a-zA-Z0-9._~%:-]+";
        token HOST = r"[a-zA-Z0-9.-]+|\[[0-9a-fA-F:]+\]";
        token PORT = r"[0-9]+";
        token SEGMENT = r"[^/?#]+";
        token QUERY = r"[^#]+";
        token FRAGMENT = r".+";

        // The first draft had no predicate, and its error gave this one.
        pub uri = SCHEME "://" (&(USER "@") USER "@")? HOST (":" PORT)? ("/" SEGMENT?)* ("?" QUERY)? ("#" FRAGMENT)?;
    }
    reads!(
        Uri.uri(),
        ["ftp://host/", "https://me:pw@example.org:8080/a/b.c?x=1&y=/#top", "http://[::1]:80"],
        ["http://", "http://h:x/"]
    );
}

#[test]
fn http_head() {
    foretoken::grammar! {
        #[contextual]
        struct Http;
        token METHOD = r"[A-Z]+";
        token TARGET = r"[^ \r\n]+";
        token VERSION = r"HTTP/[0-9]\.[0-9]";
        token NAME = r"[A-Za-z0-9-]+";
        token VALUE = r"[^\r\n]+";

        pub head = METHOD " " TARGET " " VERSION "\r\n" header* "\r\n";
        header = NAME ":" VALUE? "\r\n";
    }
    reads!(
        Http.head(),
        ["GET /a?b=c HTTP/1.1\r\nHost: example.org:80\r\nX-Empty:\r\nAccept: */*\r\n\r\n"],
        ["GET / HTTP/1.1\r\nHost\r\n\r\n"]
    );
}

#[test]
fn ini() {
    foretoken::grammar! {
        // A warning says that `[#a]` is refused, which is meant.
        #[contextual]
        #[allow(stolen_text)]
        struct Ini;
        skip r"[ \t]+";
        skip r"[;#][^\n]*";
        token SECTION = r"[^\]\n]+";
        token KEY = r"[A-Za-z0-9_.]+";
        token VALUE = r"[^\n]+";

        // The first draft had `line*`, and its error gave this.
        pub file = line+ % "\n";
        line = "[" SECTION "]" | KEY "=" VALUE? | ();
    }
    reads!(
        Ini.file(),
        ["; top\n[remote \"origin\"]\n\turl = https://example.org/a.git\nempty =\n\nn=1\n"],
        ["[a\n", "a b\n"]
    );
}

#[test]
fn csv() {
    foretoken::grammar! {
        struct Csv;
        token QUOTED = r#""([^"]|"")*""#;
        token BARE = r#"[^,"\r\n]+"#;
        token EOL = r"\r?\n";

        pub file = record+ % EOL;
        record = field+ % ",";
        field = QUOTED | BARE | ();
    }
    reads!(Csv.file(), ["a,b,c\r\n1,,\"x, \"\"y\"\"\nz\"\r\n", ","], ["a,\"b", "\"a\"b"]);
}

#[test]
fn shell_line() {
    foretoken::grammar! {
        // A warning says that `2>&a` is not `2` and `>&a`, which is meant.
        #[allow(stolen_text)]
        struct Shell;
        skip r"[ \t]+";
        token WORD = r#"([^\s|&;<>()'"\\]|\\.|'[^']*'|"([^"\\]|\\.)*")+"#;

        pub list = chain+ %% (";" | "&");
        chain = pipeline+ % ("&&" | "||");
        pipeline = command+ % "|";
        command = (WORD | redirect)+ | "(" list ")" redirect*;
        redirect = ("<" | ">" | ">>" | "2>" | ">&") WORD;
    }
    reads!(
        Shell.list(),
        [
            "grep -r 'a b' . 2>/dev/null | sort >> out\\ 1 && (cd \"$HOME\"; ls) &",
            "make >log 2>err"
        ],
        ["a | | b", "a >"]
    );
}

#[test]
fn css_selectors() {
    foretoken::grammar! {
        #[contextual]
        struct Css;
        token SPACE = r"\s+";
        token COMBINATOR = r"\s*[>+~]\s*";
        token COMMA = r"\s*,\s*";
        token NAME = r"-?[A-Za-z_][A-Za-z0-9_-]*";
        token TEXT = r#""[^"]*""#;
        token NTH = r"[0-9]*n([+-][0-9]+)?|[0-9]+|odd|even";

        pub selectors = selector+ % COMMA;
        selector = compound+ % (SPACE | COMBINATOR);
        compound = (NAME | "*") filter* | filter+;
        filter =
            | "#" NAME | "." NAME | "[" NAME (("=" | "^=" | "~=") (NAME | TEXT))? "]"
            | ":not(" selectors ")" | ":nth-child(" NTH ")" | ":" NAME | "::" NAME;
    }
    reads!(
        Css.selectors(),
        ["ul > li.odd:nth-child(2n+1) a[href^=\"http\"]::after, #n *:not(.a, b)"],
        ["a >", "a..b"]
    );
}

#[test]
fn search_query() {
    foretoken::grammar! {
        #[lookahead(2)]
        // A warning says that `a-a` is one word, which is meant.
        #[allow(stolen_text)]
        struct Search;
        skip r"\s+";
        token WORD = r"[\w*][\w.*-]*";
        token PHRASE = r#""[^"]*""#;

        pub query = all+ % "OR";
        all = term ("AND"? term)*;
        term = ("-" | "NOT") term | WORD ":" value | value;
        value = WORD | PHRASE | "(" query ")" | "[" WORD "TO" WORD "]";
    }
    reads!(
        Search.query(),
        ["title:\"a b\" -draft (e-mail OR ORDER) AND year:[1999 TO *]"],
        ["a OR", "a:"]
    );
}

#[test]
fn dice() {
    foretoken::grammar! {
        #[contextual]
        struct Dice;
        skip " ";
        token NUM = r"[0-9]+";

        pub sum = term+ % ("+" | "-");
        term = NUM roll? | roll;
        // The first draft had the literal, and a warning gave this regex.
        roll = r"d" (NUM | "%" | "F") "!"? (("kh" | "kl") NUM?)?;
    }
    reads!(Dice.sum(), ["4d6kh3 + d20 - 2", "d%", "4dF", "2d10!kl"], ["4d", "d6kx"]);
}

#[test]
fn drawing_path() {
    foretoken::grammar! {
        #[contextual]
        struct Svg;
        skip r"[\s,]+";
        token NUM = r"-?([0-9]+(\.[0-9]+)?|\.[0-9]+)";

        pub path = command*;
        // The first draft had literals for the last two, and warnings gave these regexes.
        command = ("M" | "m" | "L" | "l") (NUM NUM)+ | ("H" | "h" | "V" | "v") NUM+ | r"Z" | r"z";
    }
    reads!(Svg.path(), ["M0 0h24v24H0zM1.5.5l-1-2Z", "m 1,2 3,4 z"], ["M1", "z1"]);
}

#[test]
fn chess_game() {
    foretoken::grammar! {
        #[contextual]
        struct Pgn;
        skip r"\s+";
        skip r"\{[^}]*\}";
        token TAG = r"[A-Za-z]+";
        token TEXT = r#""[^"]*""#;
        token NUMBER = r"[0-9]+";
        token MOVE = r"([KQRBN]?[a-h]?[1-8]?x?[a-h][1-8](=[QRBN])?|O-O(-O)?)[+#]?";

        pub game = ("[" TAG TEXT "]")* moves ("1-0" | "0-1" | "1/2-1/2" | "*");
        moves = (NUMBER ("." | "...") | MOVE | "(" moves ")")*;
    }
    reads!(
        Pgn.game(),
        ["[Event \"Club\"]\n1. e4 e5 2.Nf3 {best} (2. f4 exf4) 2... Nc6 3. O-O Qxh2+ 1/2-1/2"],
        ["1. e9 *"]
    );
}
