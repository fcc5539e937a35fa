//! The manual is true: its Rust runs as doctests, and its messages and file names are the real ones.

/// Compiles and runs the snippets of the manual.
#[cfg(doctest)]
mod snippets {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/architecture.md")]
    struct Architecture;
    #[doc = include_str!("../docs/conflicts.md")]
    struct Conflicts;
    #[doc = include_str!("../docs/errors.md")]
    struct Errors;
    #[doc = include_str!("../docs/input.md")]
    struct Input;
    #[doc = include_str!("../docs/lexer.md")]
    struct Lexer;
    #[doc = include_str!("../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../docs/recipes.md")]
    struct Recipes;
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
            .filter(|path| path.extension().is_some_and(|own| own == extension))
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
    use std::fs;
    use std::path::{Path, PathBuf};

    fn files(folder: &Path) -> Vec<PathBuf> {
        let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| !path.ends_with("target"))
            .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
            .collect()
    }

    #[test]
    fn each_file_that_the_architecture_names_exists() {
        let folders = ["../cli", "../core", "../macros", "../src", "../tests"];
        let files = folders.map(|folder| files(Path::new(folder))).concat();
        let page = include_str!("../docs/architecture.md");
        let names: Vec<&str> = page.split('`').filter(|part| part.ends_with(".rs")).collect();
        assert!(names.len() >= 10);
        for name in names {
            assert!(files.iter().any(|file| file.ends_with(name)), "there is no {name}");
        }
    }
}
