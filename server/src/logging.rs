//! The log, on standard error.

use std::sync::OnceLock;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{Registry, fmt, reload};

static LEVEL: OnceLock<reload::Handle<LevelFilter, Registry>> = OnceLock::new();

/// Starts the log at a level, or changes its level.
pub(crate) fn set_level(level: LevelFilter) {
    let handle = LEVEL.get_or_init(|| {
        let (filter, handle) = reload::Layer::new(level);
        Registry::default().with(filter).with(fmt::layer().with_writer(std::io::stderr)).init();
        handle
    });
    if let Err(error) = handle.reload(level) {
        tracing::warn!("cannot change the log's level: {error}");
    }
}
