//! The manual is true: its Rust runs as doctests, and its messages and file names are the real ones.

#[cfg(test)]
mod folders;

/// Compiles and runs the snippets of the manual.
#[cfg(doctest)]
mod snippets {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/architecture.md")]
    struct Architecture;
    #[doc = include_str!("../docs/coming_from.md")]
    struct ComingFrom;
    #[doc = include_str!("../docs/conflicts.md")]
    struct Conflicts;
    #[doc = include_str!("../docs/errors.md")]
    struct Errors;
    #[doc = include_str!("../docs/grammar.md")]
    struct Grammar;
    #[doc = include_str!("../docs/input.md")]
    struct Input;
    #[doc = include_str!("../docs/lexer.md")]
    struct Lexer;
    #[doc = include_str!("../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../docs/recipes.md")]
    struct Recipes;
    #[doc = include_str!("../docs/sharing.md")]
    struct Sharing;
    #[doc = include_str!("../docs/trees.md")]
    struct Trees;
    #[doc = include_str!("../docs/tutorial.md")]
    struct Tutorial;
}

#[cfg(test)]
mod messages {
    use std::fs;

    fn texts(folder: &str, extension: &str) -> Vec<String> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.extension().is_some_and(|found| found == extension))
            .map(|path| fs::read_to_string(path).unwrap())
            .collect()
    }

    /// The manual shows each message as a user would get it, in `src/main.rs`.
    fn in_main(output: &str) -> String {
        let line = |line: &str| match line.split_once("--> cases/") {
            Some((indent, place)) => {
                format!("{indent}--> src/main.rs:{}\n", place.split_once(':').unwrap().1)
            }
            None => format!("{line}\n"),
        };
        output.lines().map(line).collect()
    }

    #[test]
    fn each_quoted_message_comes_from_a_ui_test() {
        let outputs: Vec<String> =
            texts("ui/cases", "stderr").iter().map(|output| in_main(output)).collect();
        let pages = [texts("..", "md"), texts("../docs", "md")].concat();
        let blocks = pages.iter().flat_map(|page| page.split("```text\n").skip(1));
        let blocks = blocks.filter_map(|rest| rest.split("```").next());
        let messages: Vec<&str> = blocks.filter(|block| block.starts_with("error")).collect();
        assert!(messages.len() >= 10);
        for message in messages {
            assert!(outputs.iter().any(|output| output.contains(message)), "{message}");
        }
    }
}

#[cfg(test)]
mod paths {
    use std::path::Path;

    use crate::folders::files;

    #[test]
    fn each_file_that_the_architecture_names_exists() {
        let root = Path::new("..");
        // A crate's files may be named by the end of their path.
        let sources = ["cli", "core", "macros"].map(|name| files(&root.join(name), "rs")).concat();
        let page = include_str!("../docs/architecture.md");
        let names: Vec<&str> = page.split('`').filter(|part| part.ends_with(".rs")).collect();
        assert!(names.len() >= 10);
        for name in names {
            let is_source = sources.iter().any(|file| file.ends_with(name));
            assert!(is_source || root.join(name).exists(), "there is no {name}");
        }
    }
}
