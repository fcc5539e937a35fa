//! `calc`, `query`, `indent` and `condition`.

use crate::{Example, Profile};

#[test]
fn calc_evaluates_an_argument_or_runs_a_repl() {
    let calc = Example::build("calc", Profile::Debug);
    assert_eq!(calc.run(&["2 * (3 + 4)"], "").stdout, "14\n");
    let refused = calc.run(&["2 + * 3"], "");
    assert!(
        refused.status == 1
            && refused.stderr.starts_with("error: expected an expression, found `*`"),
        "{refused:?}"
    );

    let session = calc.read("x = 2 *\n(3\n+ 5)\n\ny\nsqrt(x) ^ -1\n");
    assert!(
        session.stdout == "16\n0.25\n" && session.stderr.contains("`y` has no value"),
        "{session:?}"
    );
}

#[test]
#[ignore = "needs util-linux's `script`, for a terminal"]
fn calc_colours_what_is_typed() {
    let calc = Example::build("calc", Profile::Debug);
    let command = format!("TERM=xterm '{}'", calc.0.display());
    let terminal = Example("script".into());
    let screen = terminal.run(&["-qec", &command, "/dev/null"], "sqrt(x) 12 ?\n").stdout;
    for painted in ["\x1b[35msqrt", "\x1b[33mx", "\x1b[31m?"] {
        assert!(screen.contains(painted), "{screen:?}");
    }
}

#[test]
fn query_filters_records() {
    let query = Example::build("query", Profile::Debug);
    assert_eq!(
        query.run(&[r#"status = "open" AND (age > 3 OR tag IN [a, b])"#], "").stdout,
        "Crash on start\nSlow search\n"
    );
    assert_eq!(
        query.run(&["not status = open or age <= 1"], "").stdout,
        "Crash on start\nTypo in help\n"
    );
    assert!(
        query.run(&["colour = red"], "").stderr.starts_with("error: there is no field `colour`")
    );
    assert_eq!(
        query.run(&[format!("{}age=9", "age>0 AND ".repeat(10_000))], "").stdout,
        "Slow search\n"
    );
    assert_eq!(query.run(&[format!("{}age=9", "NOT ".repeat(2000))], "").stdout, "Slow search\n");
}

#[test]
fn indent_runs_blocks() {
    let indent = Example::build("indent", Profile::Debug);
    assert_eq!(
        indent.run(&["../examples/indent/primes.txt"], "").stdout,
        "2\n3\n5\n7\n11\n13\n17\n19\n"
    );
    indent.check_encodings("if 1 < 0:\n\tprint 1\n\nelse: # note\n\tprint 2\n");
    assert_eq!(indent.read(format!("print 0{}", "+1".repeat(200_000))).stdout, "200000\n");
    assert!(
        indent
            .read("if 1:\n    print 1\n  print 2")
            .stderr
            .starts_with("error: this line's indentation matches no open block\n --> 3:3")
    );
    assert!(
        indent
            .read("if 1:\nprint 1")
            .stderr
            .starts_with("error: expected an indented line, found `print`")
    );
}

#[test]
fn condition_reads_the_words_of_its_command_line() {
    let condition = Example::build("condition", Profile::Debug);
    let run = |line: &str| condition.run(&Vec::from_iter(line.split(' ')), "");
    assert_eq!(run("3 -lt 5 -a ! ( yes = no )").stdout, "true\n");
    assert_eq!(run("-z = -z -a -z =").stdout, "false\n");
    assert!(run("1 -lt two").stderr.starts_with("error: `two` is no number\n --> 1:7"));
}
