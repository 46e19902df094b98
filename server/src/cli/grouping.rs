//! Which Rodin projects the files of an export make up.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use eventb_engine::Project;
use petgraph::unionfind::UnionFind;

use super::converting::{Input, relative_folders};

pub(super) struct Group {
    /// Within the output.
    pub(super) folder: PathBuf,
    /// No other group has it, as Rodin's workspace holds one project of each name.
    pub(super) name: String,
    pub(super) inputs: Vec<Input>,
}

/// `asked` and the files that they need. Rodin's components see only their own project, so folders
/// that are linked become one. A project at the top of the output is called `top_name`.
pub(super) fn groups(
    project: &Project,
    asked: Vec<Input>,
    top_name: &str,
) -> std::io::Result<Vec<Group>> {
    let (inputs, links) = with_dependencies(project, asked);
    let folders = relative_folders(&inputs)?;
    let mut linked = UnionFind::new(inputs.len());
    let mut first_in = BTreeMap::new();
    let neighbours = folders.iter().enumerate();
    let neighbours = neighbours.map(|(own, folder)| (own, *first_in.entry(folder).or_insert(own)));
    for (one, other) in links.into_iter().chain(neighbours) {
        linked.union(one, other);
    }
    let mut members: BTreeMap<usize, (BTreeSet<&Path>, Vec<Input>)> = BTreeMap::new();
    for (index, input) in inputs.into_iter().enumerate() {
        let (own_folders, own_inputs) = members.entry(linked.find(index)).or_default();
        own_folders.insert(&folders[index]);
        own_inputs.push(input);
    }
    let group = |(own, inputs): (BTreeSet<&Path>, _)| {
        let folder = place(&own, first_in.keys().map(|folder| folder.as_path()));
        let name = folder.file_name().map_or(top_name.into(), |name| name.to_string_lossy().into());
        Group { folder: folder.into(), name, inputs }
    };
    let mut groups: Vec<Group> = members.into_values().map(group).collect();
    groups.sort_by(|one, other| one.folder.cmp(&other.folder));
    name_apart(&mut groups);
    Ok(groups)
}

/// The folder that holds all of `own`, unless it holds others too: then the first of them.
fn place<'p>(own: &BTreeSet<&'p Path>, mut all: impl Iterator<Item = &'p Path>) -> &'p Path {
    let first = own.first().copied().unwrap_or(Path::new(""));
    let common = first.ancestors().find(|outer| own.iter().all(|folder| folder.starts_with(outer)));
    let is_alone =
        |outer: &&Path| all.all(|other| own.contains(other) || !other.starts_with(outer));
    common.filter(is_alone).unwrap_or(first)
}

/// Namesakes are called by their whole path, as `v1-model`, and by a number if that is not enough.
fn name_apart(groups: &mut [Group]) {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    groups.iter().for_each(|group| *counts.entry(group.name.to_lowercase()).or_default() += 1);
    let mut taken = BTreeSet::new();
    for group in groups {
        if counts[&group.name.to_lowercase()] > 1 && group.folder.iter().count() > 1 {
            let parts: Vec<_> = group.folder.iter().map(|part| part.to_string_lossy()).collect();
            group.name = parts.join("-");
        }
        let numbered = (2..).map(|number| format!("{}-{number}", group.name));
        let mut names = std::iter::once(group.name.clone()).chain(numbered);
        group.name = names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default();
    }
}

/// Adds the files that `inputs` need, and says by their positions which needs which.
fn with_dependencies(
    project: &Project,
    mut inputs: Vec<Input>,
) -> (Vec<Input>, Vec<(usize, usize)>) {
    let mut positions: BTreeMap<PathBuf, usize> =
        inputs.iter().map(|input| input.path.clone()).zip(0..).collect();
    let (mut next, mut links) = (0, Vec::new());
    while let Some(input) = inputs.get(next) {
        let needed = project.dependencies(&input.path);
        for needed in needed.into_iter().filter_map(|path| Input::of(project, path)) {
            let position = *positions.entry(needed.path.clone()).or_insert_with(|| {
                inputs.push(needed);
                inputs.len() - 1
            });
            links.push((next, position));
        }
        next += 1;
    }
    (inputs, links)
}
