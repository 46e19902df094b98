//! The editor's questions: navigation, completion, rename and everyday fixes.
