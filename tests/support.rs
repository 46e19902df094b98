//! Runs the executable in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

pub(crate) const EXECUTABLE: &str = env!("CARGO_BIN_EXE_eventb-ltl");

/// Z3, found or fetched as a user's would be. Without one, the tests fail.
pub(crate) static Z3: LazyLock<PathBuf> = LazyLock::new(|| {
    let found = eventb_prover::locate_solver(&Default::default()).map(|solvers| solvers.z3);
    found.or_else(|_| eventb_prover::install_solver()).unwrap().path
});

pub(crate) fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A temporary folder for models, with a proof cache of its own.
pub(crate) struct Folder {
    models: tempfile::TempDir,
    cache: tempfile::TempDir,
}

pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Folder {
    pub(crate) fn new() -> Folder {
        Folder { models: tempfile::tempdir().unwrap(), cache: tempfile::tempdir().unwrap() }
    }

    /// With `m.eventb`.
    pub(crate) fn with(model: &str) -> Folder {
        let folder = Folder::new();
        folder.write("m.eventb", model);
        folder
    }

    pub(crate) fn path(&self) -> &Path {
        self.models.path()
    }

    pub(crate) fn cache(&self) -> &Path {
        self.cache.path()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap()
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(EXECUTABLE);
        command.args(arguments).current_dir(self.path());
        command.env("EVENTB_LTL_Z3", &*Z3).env("EVENTB_LTL_CACHE", self.cache());
        command.env_remove("CLICOLOR_FORCE").env_remove("EVENTB_LTL_LOG");
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// `check --format json` with these arguments.
    pub(crate) fn check(&self, arguments: &[&str]) -> Report {
        Report::of(&self.run(&[&["check", "--format", "json"], arguments].concat()))
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Run {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Run {
            code: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        };
        assert!(!run.err.contains("panicked"), "{}", run.err);
        run
    }
}

pub(crate) struct Report {
    pub(crate) code: i32,
    pub(crate) json: Value,
}

pub(crate) fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

impl Report {
    pub(crate) fn of(run: &Run) -> Report {
        let json =
            serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}{}", run.out, run.err));
        Report { code: run.code, json }
    }

    /// The `obligations` or `properties` of all components.
    pub(crate) fn all(&self, list: &'static str) -> impl Iterator<Item = &Value> {
        items(&self.json["components"]).flat_map(move |component| items(&component[list]))
    }

    /// The last of this label.
    pub(crate) fn property(&self, label: &str) -> &Value {
        let found = self.all("properties").filter(|own| own["label"] == label).last();
        found.unwrap_or_else(|| panic!("no {label} in {}", self.json))
    }

    /// The last of this name.
    pub(crate) fn obligation(&self, name: &str) -> &Value {
        let found = self.all("obligations").filter(|own| own["name"] == name).last();
        found.unwrap_or_else(|| panic!("no {name} in {}", self.json))
    }

    pub(crate) fn codes(&self) -> Vec<&str> {
        items(&self.json["diagnostics"]).map(|found| found["code"].as_str().unwrap()).collect()
    }
}

pub(crate) const COUNTDOWN: &str = "\
machine Countdown
variables x
invariants
  @inv1 x ∈ ℕ
events
  event INITIALISATION
    then
      @act1 x :∈ ℕ
  end
  event tick
    where
      @grd1 x > 0
    then
      @act1 x ≔ x − 1
  end
  event reload
    where
      @grd1 x = 0
    then
      @act1 x :∈ ℕ
  end
properties
  @expires □◇(x = 0)
end
";
