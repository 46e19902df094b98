mod statuses;
mod support;
mod toy;
mod trees;
