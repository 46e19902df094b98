//! The log, on standard error.

use std::sync::OnceLock;

use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{Registry, fmt, reload};

static LEVEL: OnceLock<reload::Handle<Targets, Registry>> = OnceLock::new();

/// Starts the log at a level, or changes its level.
pub(crate) fn set_level(level: LevelFilter) {
    // At `info`, salsa logs every query.
    let of_salsa = if level == LevelFilter::TRACE { level } else { level.min(LevelFilter::WARN) };
    let targets = Targets::new().with_default(level).with_target("salsa", of_salsa);
    let handle = LEVEL.get_or_init(|| {
        let (filter, handle) = reload::Layer::new(targets.clone());
        Registry::default().with(filter).with(fmt::layer().with_writer(std::io::stderr)).init();
        handle
    });
    if let Err(error) = handle.reload(targets) {
        tracing::warn!("cannot change the log's level: {error}");
    }
}
