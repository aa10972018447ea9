//! Asks rustc, rustdoc and drivers about their lints, and remembers what they said.

mod options;
mod probe;
mod program;
mod release;
mod store;

use std::collections::{BTreeSet, HashMap};
use std::env::consts::EXE_EXTENSION;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cargo_lint_table::catalog::{Catalog, Unlisted};
use cargo_lint_table::merge::Stack;
use cargo_lint_table::name::{LintId, Tool};
use cargo_lint_table::version::{Compiler, Version};
use cargo_util::{ProcessBuilder, paths};

use self::probe::NoAnswer;
pub(super) use self::probe::Probe;
use self::program::{ProgramKind, program_kind};
use self::release::Release;
pub(super) use self::release::ReleaseQuery;
use self::store::Store;
use crate::core::compiler::apply_env_config;
use crate::core::{Edition, Package, Target, Workspace};
use crate::util::{Rustc, hash_u64};
use crate::{CargoResult, GlobalContext};

pub(crate) const CLIPPY_DRIVER: &str = "clippy-driver";

/// A command that is given lint flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// The compiler of packages outside the workspace, behind `RUSTC_WRAPPER`.
    Rustc,
    /// The compiler of members, which is also behind `RUSTC_WORKSPACE_WRAPPER`.
    MemberRustc,
    /// The compiler that `cargo fix` runs.
    Fix,
    Rustdoc,
    /// The compiler with no wrapper.
    BareRustc,
    /// The toolchain's clippy, which need not be installed.
    Clippy,
}

/// The lints that a command accepts.
#[derive(Clone, Debug)]
pub struct Linter {
    pub catalog: Arc<Catalog>,
    /// The tools whose tables it gets.
    pub tools: BTreeSet<Tool>,
    /// Whether the catalog is the command's own, rather than a stand-in.
    pub answered: bool,
    /// Whether the catalog is reliable for every crate, so that unlisted names may be omitted.
    pub is_proven: bool,
}

pub struct Toolbox<'a> {
    gctx: &'a GlobalContext,
    rustc: &'a Rustc,
    /// Where tools run, since that can select their toolchain.
    cwd: &'a Path,
    build_dir: Option<PathBuf>,
    store: Store,
    /// Default levels depend on the edition. Builds have no use for them, and leave it out.
    edition: Option<Edition>,
}

/// The answers that this process has had. `None` is a command that can't be probed.
#[derive(Debug, Default)]
pub struct Answers {
    by_role: HashMap<(Role, Option<Edition>), Option<Answer>>,
    all_tools: HashMap<Option<Edition>, Arc<Catalog>>,
}

#[derive(Clone, Debug)]
struct Answer {
    probe: Probe,
    identity: u64,
    catalog: Arc<Catalog>,
    tools: BTreeSet<Tool>,
    /// False once a probe has failed. Such an answer serves this process only.
    is_complete: bool,
    has_unknown_program: bool,
}

/// The names in `stack` that apply to `compiler`.
pub fn names_in(stack: &Stack, compiler: Compiler) -> Vec<&LintId> {
    let entries = stack.layers.iter().flat_map(|layer| layer.entries());
    entries
        .filter(|entry| entry.applies_to(compiler))
        .map(|entry| &entry.id)
        .collect()
}

/// Starts to ask for the compiler's version, so that a proxy runs while dependencies are resolved.
pub(crate) fn prefetch_release(ws: &Workspace<'_>, rustc: &Rustc) {
    if ws.members().any(has_local_table) {
        Toolbox::new(ws.gctx(), rustc, Some(ws))
            .release_query()
            .start();
    }
}

/// Asking for the version may cost a process, and without a table the answer has no use.
fn has_local_table(package: &Package) -> bool {
    let lints = package.manifest().lints();
    lints.is_some_and(|lints| !lints.stack.layers.is_empty())
        && package.package_id().source_id().is_path()
}

impl Linter {
    /// For a command that gets no lint flags.
    pub fn unasked() -> Linter {
        Linter {
            catalog: Arc::default(),
            tools: BTreeSet::from([Tool::Rust]),
            answered: true,
            is_proven: true,
        }
    }

    /// Gives a driver the table of each tool without a prefix whose lints it lists.
    pub(crate) fn adopt_unprefixed(
        &mut self,
        stack: &Stack,
        toolbox: &Toolbox<'_>,
    ) -> CargoResult<()> {
        let deliveries = stack.deliveries().into_iter();
        for (tool, _) in deliveries.filter(|(_, delivery)| delivery.is_unprefixed) {
            self.tools.remove(tool);
            // The toolchain's own programs have no such lints, whatever names they list.
            if self.is_proven {
                continue;
            }
            let rustc = toolbox.linter(Role::BareRustc, &[])?;
            let mut bare = self.catalog.lints.keys().filter(|id| id.tool == Tool::Rust);
            let is_driver = rustc.answered && bare.any(|id| !rustc.catalog.lists(id));
            if Arc::make_mut(&mut self.catalog).adopt_unprefixed(tool, stack, is_driver) {
                self.tools.insert(tool.clone());
            }
        }
        Ok(())
    }
}

impl Answer {
    /// Probes those of `names` that are new. Returns whether there were any.
    fn learn(&mut self, names: &[&LintId]) -> bool {
        let catalog = &self.catalog;
        let (mut own, others): (BTreeSet<&LintId>, BTreeSet<_>) =
            names.iter().partition(|id| self.tools.contains(&id.tool));
        own.retain(|id| !catalog.lists(id) && !catalog.unlisted.contains_key(id));
        let mut tools: BTreeSet<_> = others.iter().map(|id| &id.tool).collect();
        tools.retain(|tool| tool.is_third_party() && !catalog.accepts_tool.contains_key(tool));
        if own.is_empty() && tools.is_empty() {
            return false;
        }

        let catalog = Arc::make_mut(&mut self.catalog);
        if !own.is_empty() {
            let found = self.probe.classify(&own, catalog);
            self.is_complete &= found.is_ok();
            let opaque = |NoAnswer| {
                own.iter()
                    .map(|&id| (id.clone(), Unlisted::Opaque))
                    .collect()
            };
            catalog.unlisted.extend(found.unwrap_or_else(opaque));
        }
        for tool in tools {
            let accepts = self.probe.accepts(tool);
            self.is_complete &= accepts.is_ok();
            catalog
                .accepts_tool
                .insert(tool.clone(), accepts.unwrap_or(false));
        }
        true
    }
}

impl<'a> Toolbox<'a> {
    /// With no workspace, answers are not kept on disk.
    pub fn new(
        gctx: &'a GlobalContext,
        rustc: &'a Rustc,
        ws: Option<&'a Workspace<'_>>,
    ) -> Toolbox<'a> {
        let cwd = ws.map_or(gctx.cwd(), Workspace::root);
        Toolbox {
            gctx,
            rustc,
            cwd,
            build_dir: ws.map(|ws| ws.build_dir().into_path_unlocked()),
            store: Store::new(ws, gctx),
            edition: None,
        }
    }

    pub fn for_edition(&self, edition: Edition) -> Toolbox<'a> {
        Toolbox {
            edition: Some(edition),
            build_dir: self.build_dir.clone(),
            store: self.store.clone(),
            ..*self
        }
    }

    /// The compiler as it behaves for `package`.
    pub fn compiler(&self, package: &Package) -> Compiler {
        self.compiler_of(package, package.targets())
    }

    /// The compiler as it behaves for any of `targets`.
    pub fn compiler_of(&self, package: &Package, targets: &[Target]) -> Compiler {
        let names_package = |list: &str| {
            let mut crates = targets.iter().map(Target::crate_name);
            crates.any(|name| list.split(',').any(|listed| listed == name))
        };
        let release = match has_local_table(package) {
            true => self.release(),
            false => Arc::new(Release::cached(self.rustc)),
        };
        let version = &release.version;
        Compiler {
            version: Version(version.major, version.minor, version.patch),
            accepts_unstable: self.accepts_unstable(&release, names_package),
        }
    }

    fn release(&self) -> Arc<Release> {
        self.release_query().answer()
    }

    fn release_query(&self) -> Arc<ReleaseQuery> {
        let mut known = self.gctx.lints().releases.lock().unwrap();
        let ask = || Arc::new(ReleaseQuery::new(self.rustc, self.cwd, self.gctx));
        Arc::clone(known.entry(self.cwd.to_owned()).or_insert_with(ask))
    }

    /// The lints that the command in `role` accepts. Those of `names` that it does not list are probed.
    pub fn linter(&self, role: Role, names: &[&LintId]) -> CargoResult<Linter> {
        let Some(answer) = self.ask(role, names)? else {
            let unanswered = Linter {
                answered: false,
                ..Linter::unasked()
            };
            return self.doubt(&unanswered, role);
        };
        let accepted = answer.catalog.accepts_tool.iter();
        let accepted = accepted.filter_map(|(tool, accepts)| accepts.then_some(tool));
        let tools = answer.tools.iter().chain(accepted);
        Ok(Linter {
            tools: tools
                .filter(|tool| **tool != Tool::Cargo)
                .cloned()
                .collect(),
            is_proven: answer.is_complete && !answer.has_unknown_program,
            answered: true,
            catalog: answer.catalog,
        })
    }

    /// Like [`Self::linter`], after probing all the names and options in `stack`.
    pub fn linter_for(&self, role: Role, stack: &Stack, compiler: Compiler) -> CargoResult<Linter> {
        let mut linter = self.linter(role, &names_in(stack, compiler))?;
        self.add_verdicts(&mut linter, role, stack, compiler)?;
        Ok(linter)
    }

    /// A fallback for `linter`, which is given every name as written, and clippy's lints too.
    ///
    /// Too many flags do less harm than a lost denial: rustc ignores clippy's, and a tool that
    /// does not know a name says so itself.
    pub fn doubt(&self, linter: &Linter, role: Role) -> CargoResult<Linter> {
        let own_tool = match role {
            Role::Rustdoc => Tool::Rustdoc,
            _ => Tool::Clippy,
        };
        let mut catalog = Catalog::default();
        if !linter.tools.contains(&own_tool) {
            let fallback = match self.ask(Role::Clippy, &[])? {
                Some(clippy) => Some(clippy),
                None => self.ask(Role::BareRustc, &[])?,
            };
            catalog.absorb(&fallback.map(|answer| answer.catalog).unwrap_or_default());
            let lints = &mut catalog.lints;
            lints.retain(|id, _| id.tool == Tool::Rust || id.tool == own_tool);
            // Earlier probes depend on the order of units.
            catalog.unlisted.clear();
            catalog.options.0.clear();
        }
        catalog.absorb(&linter.catalog);
        Ok(Linter {
            catalog: Arc::new(catalog.for_order_only()),
            tools: linter.tools.iter().cloned().chain([own_tool]).collect(),
            answered: linter.answered,
            is_proven: false,
        })
    }

    /// The roles that cover every tool that is installed or configured.
    pub const EVERY_TOOL: [Role; 3] = [Role::MemberRustc, Role::Rustdoc, Role::Clippy];

    /// One catalog of [every tool](Self::EVERY_TOOL).
    pub fn all_tools(&self, names: &[&LintId]) -> CargoResult<Arc<Catalog>> {
        let answers = Self::EVERY_TOOL.map(|role| self.ask(role, names));
        let answers = answers.into_iter().collect::<CargoResult<Vec<_>>>()?;
        let mut known = self.gctx.lints().answers.lock().unwrap();
        let all = known.all_tools.entry(self.edition).or_insert_with(|| {
            let mut all = Catalog::default();
            answers
                .iter()
                .flatten()
                .for_each(|answer| all.absorb(&answer.catalog));
            Arc::new(all)
        });
        Ok(Arc::clone(all))
    }

    /// Drops what this process has been told, before the programs of a role change.
    pub(crate) fn forget(&self) {
        *self.gctx.lints().answers.lock().unwrap() = Answers::default();
        self.gctx.lints().releases.lock().unwrap().clear();
    }

    fn ask(&self, role: Role, names: &[&LintId]) -> CargoResult<Option<Answer>> {
        let mut known = self.gctx.lints().answers.lock().unwrap();
        let Answers { by_role, all_tools } = &mut *known;
        let answer = match by_role.entry((role, self.edition)) {
            std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::hash_map::Entry::Vacant(slot) => {
                slot.insert(self.first_answer(role)?)
            }
        };
        let Some(answer) = answer else {
            return Ok(None);
        };

        if answer.learn(names) {
            if answer.is_complete {
                self.store.save(answer.identity, Some(&answer.catalog));
            }
            all_tools.clear();
        }
        Ok(Some(answer.clone()))
    }

    fn first_answer(&self, role: Role) -> CargoResult<Option<Answer>> {
        let programs = self.programs(role)?;
        let bootstrap = self.bootstrap();
        let environment = (&self.release().verbose, bootstrap, self.edition);
        let Some(mut identity) = store::identity(&programs, environment) else {
            return Ok(None);
        };
        let mut command = ProcessBuilder::new(&programs[0]);
        command
            .args(&programs[1..])
            .cwd(self.cwd)
            .env(crate::CARGO_ENV, self.gctx.cargo_exe()?);
        if let Some(edition) = self.edition.filter(Edition::is_stable) {
            command.arg(format!("--edition={edition}"));
        }
        apply_env_config(self.gctx, &mut command)?;
        let probe = Probe::new(command, role == Role::Rustdoc, self.build_dir.clone());

        let has_unknown_program = !self.has_known_programs(role)?;
        // An unknown wrapper may pick its lints by a variable or load them from a file, so it is
        // asked in every build. Only what follows from its list is cached.
        let mut wrappers = programs.iter().rev().skip(1);
        let mut listed = None;
        if wrappers.any(|path| program_kind(path) == ProgramKind::Unknown) {
            let Ok(catalog) = probe.list() else {
                return Ok(None);
            };
            identity = hash_u64((identity, serde_json::to_string(&catalog)?));
            listed = Some(catalog);
        }
        let mut is_complete = true;
        let catalog = match self.store.load(identity) {
            Some(stored) => stored,
            None => {
                let Ok(mut catalog) = listed.map_or_else(|| probe.list(), Ok) else {
                    return Ok(None);
                };
                if let Some(catalog) = &mut catalog {
                    is_complete &= self.mark_exempt(catalog, &probe, role).is_ok();
                    is_complete &= self.mark_unstable(catalog, &probe).is_ok();
                }
                if is_complete {
                    self.store.save(identity, catalog.as_ref());
                }
                catalog
            }
        };
        Ok(catalog.map(|catalog| Answer {
            probe,
            identity,
            tools: catalog.tools(),
            catalog: Arc::new(catalog),
            is_complete,
            has_unknown_program,
        }))
    }

    /// The tool's list does not say which lints `warnings` leaves alone.
    fn mark_exempt(
        &self,
        catalog: &mut Catalog,
        probe: &Probe,
        role: Role,
    ) -> Result<(), NoAnswer> {
        if self.edition.is_some() && role == Role::MemberRustc {
            catalog.exempt = probe.exempt(catalog)?;
        }
        Ok(())
    }

    /// The tool's list does not say which lints need a feature.
    fn mark_unstable(&self, catalog: &mut Catalog, probe: &Probe) -> Result<(), NoAnswer> {
        let (lints, is_offered) = probe.unstable(catalog)?;
        // Where any crate may enable a feature, no lint can be ruled out as unstable. The tool's
        // own answer counts too, since it may be from another toolchain than the compiler.
        match is_offered || self.accepts_unstable(&self.release(), |_| true) {
            true => catalog.gated = lints,
            false => catalog.unstable = lints,
        }
        Ok(())
    }

    /// Whether each program in the command is the toolchain's own, rustup's proxy or sccache.
    pub fn has_known_programs(&self, role: Role) -> CargoResult<bool> {
        Ok(self
            .programs(role)?
            .iter()
            .all(|path| program_kind(path) != ProgramKind::Unknown))
    }

    /// The programs of a command, the outermost wrapper first.
    fn programs(&self, role: Role) -> CargoResult<Vec<PathBuf>> {
        let rustc = self.rustc;
        let wrappers = match role {
            Role::Rustdoc => return Ok(vec![self.gctx.rustdoc()?.to_owned()]),
            Role::Rustc => vec![rustc.wrapper.clone()],
            Role::MemberRustc => vec![rustc.wrapper.clone(), rustc.workspace_wrapper.clone()],
            Role::Fix => vec![
                self.gctx
                    .get_env_os("RUSTC_WORKSPACE_WRAPPER")
                    .map(PathBuf::from),
            ],
            Role::BareRustc => Vec::new(),
            Role::Clippy => return Ok(vec![clippy_driver(&self.rustc.path)]),
        };
        let wrappers = wrappers
            .into_iter()
            .flatten()
            .filter(|path| !path.as_os_str().is_empty());
        Ok(wrappers.chain([rustc.path.clone()]).collect())
    }

    /// Changes when the toolchain or its clippy does, and runs neither.
    pub(super) fn stamp(&self) -> Option<u64> {
        store::identity(&[clippy_driver(&self.rustc.path)], &self.release().verbose)
    }

    /// `names_crate` is asked about a `RUSTC_BOOTSTRAP` that is a list of crates.
    fn accepts_unstable(&self, release: &Release, names_crate: impl Fn(&str) -> bool) -> bool {
        let channel = release.version.pre.as_str();
        match self.bootstrap() {
            Some("1") => true,
            Some("-1") => false,
            Some(crates) if !matches!(crates, "" | "0") && names_crate(crates) => true,
            _ => channel.starts_with("nightly") || channel.starts_with("dev"),
        }
    }

    fn bootstrap(&self) -> Option<&str> {
        tool_variable("RUSTC_BOOTSTRAP", self.gctx)?.to_str()
    }
}

/// The one beside `compiler`, or else the one in `PATH`.
pub(crate) fn clippy_driver(compiler: &Path) -> PathBuf {
    let name = Path::new(CLIPPY_DRIVER).with_extension(EXE_EXTENSION);
    let sibling = paths::resolve_executable(compiler).map(|path| path.with_file_name(&name));
    sibling.ok().filter(|path| path.is_file()).unwrap_or(name)
}

/// A variable as a tool will see it: from the `[env]` config, or else from Cargo's environment.
pub fn tool_variable<'a>(name: &str, gctx: &'a GlobalContext) -> Option<&'a OsStr> {
    let configured = gctx.env_config().ok().and_then(|env| env.get(name));
    configured
        .map(AsRef::as_ref)
        .or_else(|| gctx.get_env_os(name))
}
