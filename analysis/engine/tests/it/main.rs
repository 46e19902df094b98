mod edits;
#[cfg(unix)]
mod random_disks;
mod random_machines;
