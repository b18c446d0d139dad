//! Runs the manual. Each page is followed from top to bottom in a folder of its own.
//!
//! In a `console` block, each `$ fedjournal` line is run, and must print the lines shown below it. `# exits 1` expects
//! that status. A block after `<!-- write FILE -->` or `<!-- append FILE -->` goes to that file, and a `diff` block
//! after `<!-- edit FILE -->` replaces its `-` lines with its `+` lines. Every `toml` block must go somewhere.

use std::fs;

use crate::support::*;

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn run_console(desk: &Desk, block: &str, digest: &mut String) {
    for step in format!("\n{block}").split("\n$ ").skip(1) {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        let (command, comment) = line.split_once(" # ").unwrap_or((line, ""));
        if let Some((from, to)) = command.strip_prefix("mv ").and_then(|names| names.trim().split_once(' ')) {
            fs::rename(desk.path(from), desk.path(to)).unwrap();
            continue;
        }
        let output = desk.run(&command.strip_prefix("fedjournal ").unwrap().replace("DIGEST", digest));
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(comment.contains("exits 1").into()), "{line}\n{said}");
        for shown in shown.lines().flat_map(|line| line.split("...")) {
            assert!(squeezed(&said).contains(&squeezed(shown)), "{line} does not print {shown:?}:\n{said}");
        }
        if let Some((_, after)) = said.split_once("review digest: ") {
            after[..16].clone_into(digest);
        }
    }
}

fn follow(page: &str) {
    let (desk, text, mut digest) = (Desk::empty(), fs::read_to_string(project(page)).unwrap(), String::new());
    let parts: Vec<&str> = text.split("\n```").collect();
    for pair in parts.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        let directive =
            pair[0].trim_end().strip_suffix(" -->").and_then(|before| before.rsplit_once("<!-- ")?.1.split_once(' '));
        let side =
            |mark: char| block.lines().filter_map(|line| line.strip_prefix([mark, ' '])).collect::<Vec<_>>().join("\n");
        match (directive, language) {
            (Some(("write", file)), _) => desk.write(file, format!("{block}\n")),
            (Some(("append", file)), _) => desk.write(file, format!("{}\n{block}\n", desk.read(file))),
            (Some(("edit", file)), _) => drop(desk.edit_file(file, &side('-'), &side('+'))),
            (_, "console") => run_console(&desk, block, &mut digest),
            (_, other) => assert_ne!(other, "toml", "{page} has a book that is never run:\n{block}"),
        }
    }
    for target in
        text.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()).filter(|target| !target.is_empty())
    {
        assert!(project(page).with_file_name(target).exists(), "{page} links to {target}");
    }
}

#[test]
fn the_readme_and_every_page_run_as_written() {
    follow("README.md");
    let pages = fs::read_dir(project("docs"))
        .unwrap()
        .map(|file| format!("docs/{}", file.unwrap().file_name().to_str().unwrap()));
    for page in pages.filter(|page| page.ends_with(".md")) {
        assert_says(&fs::read_to_string(project("README.md")).unwrap(), &[&page]);
        follow(&page);
    }
}
