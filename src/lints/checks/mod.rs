//! Runs the checks on the table in a build, and fails the units whose tables have errors.

mod findings;
mod policy;
mod print;
pub(crate) mod stale;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use cargo_lint_table::name::Level;

pub use self::findings::{CheckContext, CheckFinding, Checker};
pub use self::policy::cargo_catalog;
pub(crate) use self::print::abbreviated_list;
pub use self::print::{counted, print, print_stale};
pub(crate) use self::print::{render, severity};
use crate::CargoResult;
use crate::core::compiler::job_queue::{Job, Work};
use crate::core::compiler::{BuildContext, MessageFormat, Unit, UnitIndex};
pub use crate::lints::deprecated::checks::*;
use crate::lints::gate;
use crate::lints::tools::Toolbox;
use crate::util::context::WarningHandling;

/// Checks the tables of the local packages in a build, for the tools that the build runs.
#[tracing::instrument(skip_all)]
pub fn check_build(bcx: &BuildContext<'_, '_>) -> CargoResult<()> {
    if !gate::is_open(bcx.gctx) {
        return Ok(());
    }
    let config = bcx.build_config;
    let BuildFindings {
        mut findings,
        refused,
        denies_warnings,
    } = find_in_build(bcx)?;
    if bcx.gctx.warning_handling()? == WarningHandling::Allow {
        findings.retain(|finding| finding.level > Level::Warn);
    }
    print(&findings, bcx.gctx)?;

    findings.retain(|finding| finding.fails(denies_warnings));
    if findings.is_empty() || config.unit_graph || config.dry_run {
        return Ok(());
    }
    if config.keep_going && !refused.is_empty() {
        bcx.lints.refused.get_or_init(|| refused);
        return Ok(());
    }
    findings.retain(|finding| finding.level > Level::Warn);
    match findings.len() {
        0 => bail!("warnings are denied by `build.warnings` configuration"),
        errors => bail!(
            "could not apply `[lints]` due to {}",
            counted(errors, "previous error")
        ),
    }
}

pub(crate) struct BuildFindings {
    pub findings: Vec<CheckFinding>,
    /// The units that a finding fails.
    refused: HashSet<UnitIndex>,
    denies_warnings: bool,
}

/// Runs the checks, and warns of the tables that no tool gets.
pub(crate) fn find_in_build(bcx: &BuildContext<'_, '_>) -> CargoResult<BuildFindings> {
    let (handling, config) = (bcx.gctx.warning_handling()?, bcx.build_config);
    let toolbox = Toolbox::new(bcx.gctx, bcx.rustc(), Some(bcx.ws));
    let mut findings = Checker::new(&toolbox, bcx.gctx);
    // Cargo counts only the warnings that it renders.
    findings.denies_warnings = handling == WarningHandling::Deny
        && !matches!(
            config.message_format,
            MessageFormat::Json {
                render_diagnostics: false,
                ..
            }
        );

    let mut verdicts = HashMap::new();
    let mut refused = HashSet::new();
    let mut unreached = BTreeSet::new();
    let units = bcx.unit_graph.keys();
    for unit in units.filter(|unit| !unit.skip_non_compile_time_dep) {
        let Some(planned) = bcx.lints.local(unit).map(|lints| &lints.planned) else {
            continue;
        };
        let fails = verdicts.entry(Arc::as_ptr(planned)).or_insert_with(|| {
            unreached.extend(planned.unreached_tools());
            !planned.lints.stack.layers.is_empty() && findings.check(&CheckContext::of(planned))
        });
        if *fails {
            refused.insert(bcx.unit_to_index[unit]);
        }
    }
    let orphans = findings.check_workspace(bcx.ws, bcx.ws.members());
    let units = bcx.unit_graph.keys();
    refused.extend(
        units
            .filter(|unit| orphans.contains(&unit.pkg.package_id()))
            .map(|unit| bcx.unit_to_index[unit]),
    );

    stale::warn_in_build(bcx)?;
    stale::check_cached(bcx.ws, &toolbox, &mut findings)?;
    let denies_warnings = findings.denies_warnings;
    if handling == WarningHandling::Allow {
        unreached.clear();
    }
    for tool in unreached {
        bcx.gctx.shell().warn(format!(
            "`[lints.{tool}]` is not applied: the compiler's wrapper lists none of its lints for `-W help`"
        ))?;
    }
    Ok(BuildFindings {
        findings: findings.sorted(),
        refused,
        denies_warnings,
    })
}

/// The failing job of a unit whose table has errors, under `--keep-going`.
pub(crate) fn refusal(bcx: &BuildContext<'_, '_>, unit: &Unit) -> Option<Job> {
    bcx.lints.refused.get()?.get(&bcx.unit_to_index[unit])?;
    let error = anyhow!(
        "could not apply `[lints]` to `{}` ({})",
        unit.pkg.name(),
        unit.target.description_named()
    );
    let mut job = Job::new_fresh();
    job.before(Work::new(|_| Err(error)));
    Some(job)
}
