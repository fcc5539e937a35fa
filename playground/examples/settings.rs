foretoken::grammar! {
    // NEWLINE is any line end, and closes the last line too.
    #[lines]
    // A token counts only where the rules allow it,
    // so VALUE does not swallow a whole line.
    #[contextual]
    pub struct Settings;

    #[prefer] skip r"[ \t]+";
    #[prefer] skip r"#.*";
    token NAME = r"[A-Za-z_][A-Za-z0-9_.-]*";
    token VALUE = r".+";

    pub file = line* section*;
    section = "[" NAME "]" NEWLINE line*;
    line = (NAME "=" VALUE?)? NEWLINE;
}
