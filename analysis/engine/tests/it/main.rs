mod edits;
mod random_machines;
