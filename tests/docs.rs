//! The manual is true: its models check, its tutorial runs, and its codes and links exist.

use std::path::{Path, PathBuf};

use crate::support::{Folder, repository};

fn files(folder: &Path, extension: &str) -> Vec<(PathBuf, String)> {
    let paths = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.unwrap().into_path());
    let wanted = paths.filter(|path| path.extension().is_some_and(|own| own == extension));
    wanted.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let readme = repository().join("README.md");
    let mut pages = files(&repository().join("docs"), "md");
    pages.push((readme.clone(), std::fs::read_to_string(readme).unwrap()));
    pages
}

/// Each fenced block, with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// The models of a page are files of one folder, so a `properties of` may speak of an earlier one.
#[test]
fn every_model_is_free_of_errors() {
    let mut count = 0;
    for (path, page) in pages() {
        let folder = Folder::new();
        for (index, (_, model)) in blocks(&page).filter(|block| block.0 == "eventb").enumerate() {
            let name = format!("{index}.eventb");
            folder.write(&name, model);
            let run = folder.run(&["check", &name, "--no-prove"]);
            assert_eq!(run.code, 0, "{}: {}", path.display(), run.out);
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn the_model_in_the_readme_is_proved() {
    let (_, readme) = pages().pop().unwrap();
    let (_, model) = blocks(&readme).find(|block| block.0 == "eventb").unwrap();
    assert_eq!(Folder::with(model).check(&["m.eventb"]).code, 0);
}

fn patched(text: &str, diff: &str) -> String {
    let side = |left_out: char| -> String {
        diff.lines()
            .filter(|line| !line.starts_with(left_out))
            .map(|line| format!("{}\n", &line[1..]))
            .collect()
    };
    assert_eq!(text.matches(&side('+')).count(), 1, "{diff}");
    text.replace(&side('+'), &side('-'))
}

/// A `console` block is a command and some lines of its output, where `…` stands for anything.
#[test]
fn the_tutorial_goes_as_it_says() {
    const FILE: &str = "printer.eventb";
    let (folder, page) =
        (Folder::new(), std::fs::read_to_string(repository().join("docs/tutorial.md")).unwrap());
    for (language, block) in blocks(&page) {
        match language {
            "eventb" => folder.write(FILE, block),
            "diff" => folder.write(FILE, patched(&folder.read(FILE), block)),
            _ => {
                let (command, shown) =
                    block.strip_prefix("$ eventb-ltl ").unwrap().split_once('\n').unwrap();
                let output = folder.run(&command.split(' ').collect::<Vec<_>>()).out;
                shown.split(['\n', '…']).fold(output.as_str(), |rest, part| {
                    rest.split_once(part).unwrap_or_else(|| panic!("no `{part}` in:\n{output}")).1
                });
            }
        }
    }
}

#[test]
fn every_link_leads_to_a_file() {
    for (path, page) in pages() {
        let prose = page.split('`').step_by(2);
        for target in prose
            .flat_map(|text| text.split("](").skip(1))
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                target.contains("://") || path.with_file_name(target).exists() || target.is_empty(),
                "{}: {target}",
                path.display()
            );
        }
    }
}

/// A code is a string of lower-case words with hyphens.
#[test]
fn every_diagnostic_code_is_described() {
    let manual: String = pages().into_iter().map(|page| page.1).collect();
    let is_code = |text: &&str| {
        text.contains('-')
            && text
                .split('-')
                .all(|word| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase()))
    };
    let sources = ["syntax/src/parser", "analysis/database/src", "analysis/engine/src/assess"]
        .map(|folder| files(&repository().join(folder), "rs"));
    let codes: Vec<&str> = sources
        .iter()
        .flatten()
        .flat_map(|(_, source)| source.split('"').filter(is_code))
        .collect();
    assert!(codes.len() > 50);
    for code in codes.into_iter().filter(|&text| text != "after-value") {
        assert!(manual.contains(&format!("`{code}`")), "{code}");
    }
}
