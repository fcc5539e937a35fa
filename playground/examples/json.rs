foretoken::grammar! {
    pub struct Json;

    skip r"[ \t\r\n]+";
    #[label("a number")]
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    fragment ESCAPE = r#"\\(["\\/bfnrt]|u[0-9a-fA-F]{4})"#;
    #[label("a string")]
    token STRING = r#""([^"\\\x00-\x1F]|(?&ESCAPE))*""#;

    #[label("a value")]
    pub value = object | array | STRING | NUMBER
        | "true" | "false" | "null";

    // `x* % ","` is any number of x, with commas between.
    object = "{" member* % "," "}";
    member = STRING ":" value;
    array = "[" value* % "," "]";
}
