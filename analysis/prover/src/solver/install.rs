//! Fetches the pinned Z3, which the Python wheel `z3-solver` carries, through the user's own pip.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use sha2::{Digest, Sha256};

use super::locate::{Location, Origin, Solver, on_search_path, start_once};
use super::session::Brand;
use super::tether::Tether;
use crate::default_cache_dir;

/// The version of Z3 that is fetched, and that the prover is tuned for.
pub(super) const Z3_VERSION: &str = "5.5.0";

pub(super) const HOW_TO_INSTALL: &str = "Run `eventb-ltl solver install` (it needs Python's pip), \
    or install Z3 yourself and put it on PATH or name it in EVENTB_LTL_Z3.";

struct Wheel {
    os: &'static str,
    arch: &'static str,
    platform: &'static str,
    sha256: &'static str,
}

const WHEELS: [Wheel; 6] = [
    Wheel {
        os: "macos",
        arch: "aarch64",
        platform: "macosx_13_0_arm64",
        sha256: "e891d3a0e31f5899d3beed8345b4565787cb59d9e2bb205ec86a776674096e89",
    },
    Wheel {
        os: "macos",
        arch: "x86_64",
        platform: "macosx_13_0_x86_64",
        sha256: "a48f023c77cbd15a9b1a91289e72a4cf186670478a06434e1bc77c98c76b2374",
    },
    Wheel {
        os: "linux",
        arch: "x86_64",
        platform: "manylinux_2_27_x86_64",
        sha256: "fd14a8733748c4e5a6f8aa458ab592753436c97ee0900a17bcfd6f618bc7d060",
    },
    Wheel {
        os: "linux",
        arch: "aarch64",
        platform: "manylinux_2_38_aarch64",
        sha256: "c5b8e9128dc835a341ab603541e8439af2c8643ee90900f77dc37e8edd6442f4",
    },
    Wheel {
        os: "windows",
        arch: "x86_64",
        platform: "win_amd64",
        sha256: "da263914d924fae7893d4c85a6fcecfe5fd114a6db44919d38ed7b7ff7efef5c",
    },
    Wheel {
        os: "windows",
        arch: "aarch64",
        platform: "win_arm64",
        sha256: "bbd26dcdadf3e40f234fa51680298602831746741edb5346a55b6ee898d2834a",
    },
];

pub(super) fn installed_path() -> Option<PathBuf> {
    Some(default_cache_dir()?.join(format!("z3-{Z3_VERSION}")).join(format!("z3{EXE_SUFFIX}")))
}

/// Puts the pinned Z3 in the cache folder, unless it is there and works.
pub fn install_solver() -> Result<Solver, String> {
    let path = installed_path().ok_or("there is no cache folder; set EVENTB_LTL_CACHE")?;
    let location = Location { path, origin: Origin::Installed };
    location.probe(Brand::Z3).or_else(|_| {
        fetch(&location.path)
            .map_err(|error| format!("could not fetch Z3 {Z3_VERSION}: {error}"))?;
        location.probe(Brand::Z3)
    })
}

fn fetch(target: &Path) -> io::Result<()> {
    let wheel = (WHEELS.iter().find(|wheel| wheel.os == OS && wheel.arch == ARCH))
        .ok_or_else(|| io::Error::other(format!("there is no build for {OS} on {ARCH}")))?;
    let folder = target.parent().unwrap_or(target);
    fs::create_dir_all(folder)?;
    let scratch = tempfile::tempdir_in(folder)?;
    download(wheel, scratch.path())?;
    let name = format!("z3_solver-{Z3_VERSION}.0-py3-none-{}.whl", wheel.platform);
    let bytes = fs::read(scratch.path().join(name))?;
    keep(&unpack(&bytes, wheel.sha256, scratch.path())?, folder)
}

/// Moves the files into `folder` if the last of them, the executable, starts on this system. It is
/// moved last, so that whoever finds it finds all that it needs.
fn keep(files: &[PathBuf], folder: &Path) -> io::Result<()> {
    if let Some(Err(reason)) = files.last().map(|path| start_once(Brand::Z3, path)) {
        let advice = "it may need a newer system";
        return Err(io::Error::other(format!("the download does not start ({advice}): {reason}")));
    }
    for file in files {
        let place = folder.join(file.file_name().unwrap_or_default());
        // Windows will not replace a file in use, which another process has then just installed.
        fs::rename(file, &place)
            .or_else(|error| if place.is_file() { Ok(()) } else { Err(error) })?;
    }
    Ok(())
}

fn download(wheel: &Wheel, into: &Path) -> io::Result<()> {
    let as_module: &[&str] = &["-m", "pip"];
    let ways = [
        ("python3", as_module),
        ("python", as_module),
        ("py", as_module),
        ("pip3", &[]),
        ("pip", &[]),
    ];
    let mut failure = None;
    for (program, prefix) in ways {
        let Some(program) = on_search_path(Path::new(program)) else { continue };
        let mut pip = Command::new(program);
        // Python would run a `pip.py` in the current folder, so it starts in an empty one.
        pip.current_dir(into).args(prefix).args(["download", "--no-deps", "--only-binary=:all:"]);
        pip.args([
            "--quiet",
            "--no-input",
            "--disable-pip-version-check",
            "--retries=1",
            "--dest=.",
        ]);
        pip.args(["--platform", wheel.platform]).arg(format!("z3-solver=={Z3_VERSION}.0"));
        pip.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        let Ok((child, _tether)) = Tether::spawn(&mut pip) else { continue };
        let output = child.wait_with_output()?;
        if output.status.success() {
            return Ok(());
        }
        if failure.insert(complaint_of_pip(&output.stderr)).starts_with("pip failed: ERROR") {
            // Pip itself ran, and would say the same under another name.
            break;
        }
    }
    Err(io::Error::other(failure.unwrap_or("Python's pip was not found".into())))
}

pub(super) fn complaint_of_pip(errors: &[u8]) -> String {
    let errors = String::from_utf8_lossy(errors);
    let last = errors.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no reason given");
    format!("pip failed: {}", last.trim())
}

/// Writes out the runtime libraries that Windows needs, and last the executable.
fn unpack(wheel: &[u8], sha256: &str, into: &Path) -> io::Result<Vec<PathBuf>> {
    if format!("{:x}", Sha256::digest(wheel)) != sha256 {
        return Err(io::Error::other("the download does not have the expected SHA-256"));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(wheel))?;
    let executable = format!("z3_solver-{Z3_VERSION}.0.data/data/bin/z3{EXE_SUFFIX}");
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let name = String::from_utf8_lossy(archive.by_index(index)?.name_raw()).into_owned();
        if cfg!(windows) && name.ends_with(".dll") && !name.contains("libz3") {
            entries.push(name);
        }
    }
    let mut files = Vec::new();
    for entry in entries.iter().chain([&executable]) {
        let path = into.join(entry.rsplit('/').next().unwrap_or_default());
        if !files.contains(&path) {
            write_executable(&mut archive.by_name(entry)?, &path)?;
            files.push(path);
        }
    }
    Ok(files)
}

fn write_executable(content: &mut impl Read, path: &Path) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o755);
    let mut file = options.write(true).create_new(true).open(path)?;
    io::copy(content, &mut file)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_download_that_does_not_start_is_not_kept() {
        let (scratch, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let program = scratch.path().join(format!("z3{EXE_SUFFIX}"));
        write_executable(&mut &b"#!/bin/sh\nexit 127\n"[..], &program).unwrap();
        let error = keep(&[program], folder.path()).unwrap_err().to_string();
        assert!(error.starts_with("the download does not start"), "{error}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }

    #[test]
    fn a_download_with_another_hash_is_not_unpacked() {
        let folder = tempfile::tempdir().unwrap();
        let error = unpack(b"not the wheel", WHEELS[0].sha256, folder.path()).unwrap_err();
        assert_eq!(error.to_string(), "the download does not have the expected SHA-256");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
