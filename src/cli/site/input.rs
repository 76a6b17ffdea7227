//! The arguments that say what a site is, merged with `trscheck.toml`.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::UTF_8;
use url::Url;

use super::watchdog::Watchdog;
use crate::cli::CommandError;
use crate::cli::options::LimitArgs;
use crate::files::Glob;
use crate::site::config::{self, Config};
use crate::site::{KeepPattern, Site};
use crate::web::page::{LoadError, LoadOptions, Loader, Source, UrlMap, absolute, load_site};
use crate::web::translate::Options;

/// Every thread holds a page's analysis, so more than this cost memory and gain little.
const MAX_DEFAULT_JOBS: usize = 16;
const MAX_JOBS: usize = 256;

#[derive(Debug, Default, clap::Args)]
#[command(next_help_heading = "The site")]
pub struct SiteArgs {
    /// HTML pages, or folders to search for them [default: `pages` of trscheck.toml]
    #[arg(value_name = "PAGE|DIR", help_heading = None)]
    pub inputs: Vec<PathBuf>,

    /// The folder that / means in URLs [default: the folder given, else the nearest that holds
    /// the pages and their files]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,

    /// Leave out the pages that this glob or folder names
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<String>,

    /// Read URLs that start with the prefix from a local folder
    #[arg(long = "map", value_name = "URL-PREFIX=DIR")]
    maps: Vec<UrlMap>,

    /// Take it that scripts with this in their URL need none of the site's styles; * is a wildcard
    #[arg(long = "ignore-script", value_name = "PATTERN")]
    ignore_scripts: Vec<String>,

    /// Markup that a server may send to the pages' scripts
    #[arg(long = "fragment", value_name = "FILE")]
    fragments: Vec<PathBuf>,

    /// Let outside data, such as a response, be any name and any markup
    #[arg(long)]
    open_world: bool,

    /// Keep selectors and custom properties with a name that fits, such as 'tab-*' or '/^ui-/'
    #[arg(long, value_name = "PATTERN")]
    keep: Vec<KeepPattern>,

    /// Read settings from this file [default: the nearest trscheck.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Read no trscheck.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,

    /// Multiply the work that may go into following a script [default: 1]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    effort: Option<usize>,

    /// Work on this many pages at once [default: one for each core]
    #[arg(long, short, value_name = "N", help_heading = "Limits")]
    jobs: Option<NonZeroUsize>,

    #[command(flatten, next_help_heading = "Limits")]
    limits: LimitArgs,
}

/// A site that is ready to be opened.
pub struct Input {
    /// With the flags merged in.
    pub config: Config,
    pub report_file: Option<PathBuf>,
    /// The process ends with this run, or sooner if it gets well past its limits.
    pub may_exit: bool,
    jobs: usize,
    limits: LimitArgs,
}

/// An open site, with what its commands need beside it.
pub struct Opened<'a> {
    pub site: Site<'a>,
    pub config: &'a Config,
    pub fragments: Vec<Arc<Source>>,
}

impl SiteArgs {
    /// One page, with no flags but the limits.
    pub fn of_page(path: &Path, limits: LimitArgs) -> Self {
        Self { inputs: vec![path.into()], limits, ..Self::default() }
    }

    /// A flag replaces the file's single value, and adds to its list. Pages replace the file's.
    pub fn resolve(self) -> Result<Input, CommandError> {
        let folder = self.root.as_ref().or(self.inputs.first().filter(|input| input.is_dir()));
        let found = || Config::find(folder.map(PathBuf::as_path)).filter(|_| !self.no_config);
        let mut config = match self.config.clone().or_else(found) {
            Some(path) => {
                Config::read(&path, self.inputs.is_empty()).map_err(CommandError::input)?
            }
            None => Config::default(),
        };
        config.root = self.root.or(config.root);
        config.pages.extend(self.inputs);
        if config.pages.is_empty() {
            let usage = format!("name a page or a folder, or set `pages` in {}", config::FILE_NAME);
            config.pages.push(config.root.clone().ok_or(CommandError::Usage(usage))?);
        }
        for pattern in &self.exclude {
            config
                .exclude
                .extend(config::exclusion(Path::new("."), pattern).map_err(CommandError::input)?);
        }
        config.maps.splice(..0, self.maps);
        config.ignore_scripts.extend(self.ignore_scripts);
        if config.ignore_scripts.iter().any(String::is_empty) {
            return Err(CommandError::Usage("an empty pattern would ignore every script".into()));
        }
        config.fragments.extend(self.fragments);
        config.keep.extend(self.keep);
        config.open_world |= self.open_world;
        config.effort = self.effort.or(config.effort);
        let cores =
            || std::thread::available_parallelism().map_or(1, usize::from).min(MAX_DEFAULT_JOBS);
        let jobs = self.jobs.map_or_else(cores, usize::from).min(MAX_JOBS);
        Ok(Input { config, report_file: None, may_exit: true, jobs, limits: self.limits })
    }
}

impl Input {
    /// Loads the pages, and runs `work` on them.
    pub fn open<T>(
        &self,
        work: impl FnOnce(&Opened) -> Result<T, CommandError>,
    ) -> Result<T, CommandError> {
        let config = &self.config;
        let options = LoadOptions {
            root: config.root.clone(),
            maps: config.maps.clone(),
            skipped_folders: config.out_dir.iter().cloned().collect(),
            excluded: self.excluded()?,
            budget: self.limits.budget(),
        };
        let mut inputs = config.pages.clone();
        inputs.retain(|input| !options.excluded.is_match(absolute(input)));
        if inputs.is_empty() {
            return Err(CommandError::Usage("every page is excluded".into()));
        }
        super::threads::start(self.jobs);
        let watchdog = Watchdog::start(self.may_exit.then_some(&self.limits));
        let loaded = load_site(&inputs, &options).map_err(load_error)?;
        let fragments = config.fragments.iter().map(|path| fragment(&loaded.loader, path));
        let fragments = fragments.collect::<Result<Vec<_>, _>>()?;
        let translation = Options {
            effort: config.effort.unwrap_or(1),
            open_world: config.open_world,
            fragments: fragments.iter().map(|source| source.text().into()).collect(),
            ignored_scripts: config.ignore_scripts.clone(),
        };
        let services = loaded.pages.iter().flat_map(|page| &page.services);
        let added: BTreeSet<_> = services.flat_map(|(service, _)| service.added_names()).collect();
        let added = added.into_iter().filter_map(|pattern| pattern.parse().ok());
        let keep: Vec<_> = config.keep.iter().cloned().chain(added).collect();
        let site = Site::new(&loaded, translation, &keep, &options.budget, &watchdog);
        let opened = Opened { site, config, fragments };
        let result = work(&opened);
        if self.may_exit {
            // The process is about to end, which frees all this far sooner than destructors do.
            std::mem::forget(opened);
            std::mem::forget(loaded);
        }
        result
    }

    /// Fragments, snapshots and the report are not pages, even if they lie among them.
    fn excluded(&self) -> Result<Glob, CommandError> {
        let Config { exclude, fragments, snapshots, pages, .. } = &self.config;
        let is_named = |file: &PathBuf| pages.iter().any(|page| absolute(page) == absolute(file));
        let files = fragments
            .iter()
            .chain(snapshots)
            .chain(&self.report_file)
            .filter(|file| !is_named(file));
        let mut globs = exclude.clone();
        for file in files {
            globs.extend(config::exclusion(file, "").map_err(CommandError::input)?);
        }
        Ok(globs.into_iter().collect())
    }
}

pub fn load_error(error: LoadError) -> CommandError {
    match error {
        LoadError::Limit(limit) => limit.into(),
        _ => CommandError::input(error),
    }
}

fn fragment(loader: &Loader, path: &Path) -> Result<Arc<Source>, CommandError> {
    let refused = |cause: String| {
        CommandError::Usage(format!("cannot use the fragment {}: {cause}", path.display()))
    };
    let url =
        Url::from_file_path(absolute(path)).map_err(|()| refused("it is not a file".into()))?;
    let source = loader.text(&url, UTF_8).map_err(|error| refused(error.reason.to_string()))?;
    // Only a name in a tag could be misread to any effect.
    let tags = source.text().split('<').filter_map(|rest| Some(rest.split_once('>')?.0));
    if source.content.is_uncertain && !tags.into_iter().all(str::is_ascii) {
        return Err(refused("its encoding is uncertain; save it as UTF-8".into()));
    }
    Ok(source)
}
