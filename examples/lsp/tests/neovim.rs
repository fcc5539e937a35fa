//! The server with a real client.

use std::process::Command;

#[test]
#[ignore = "needs Debian's neovim"]
fn neovim_gets_every_feature_with_either_line_end() {
    for line_end in ["\n", "\r\n"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("ships.graphql");
        std::fs::write(&path, include_str!("ships.graphql").replace('\n', line_end)).unwrap();
        let output = Command::new("nvim")
            .args(["--headless", "--clean", "-n", "-c", "luafile tests/client.lua"])
            .arg(&path)
            .env("SERVER", env!("CARGO_BIN_EXE_graphql-lsp"))
            .envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())))
            .output()
            .expect("nvim is installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(String::from_utf8(output.stdout).unwrap(), include_str!("seen.txt"));
        assert_eq!(
            std::fs::read_to_string(&path).unwrap(),
            include_str!("mended.graphql").replace('\n', line_end)
        );
    }
}
