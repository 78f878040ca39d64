"""`sealamprey run`: check the inputs, call Snakemake, and report."""

import os
from collections.abc import Callable, Collection
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from sealamprey.commands.goals import goals_of, with_companions
from sealamprey.commands.making_way import make_way, outputs_of
from sealamprey.commands.progress import progress
from sealamprey.commands.request import Request
from sealamprey.commands.screen import UP_TO_DATE, counted, say
from sealamprey.commands.verify import unsound
from sealamprey.inputs.limits import CORES
from sealamprey.pipeline import files, layout
from sealamprey.pipeline.cluster import slurm_queue
from sealamprey.pipeline.configuration.config import load_config
from sealamprey.pipeline.engine.driver import Snakemake, load_plan
from sealamprey.pipeline.errors import StepFailed
from sealamprey.pipeline.folder import obstacles
from sealamprey.pipeline.folder.lock import claim_folder
from sealamprey.pipeline.folder.tidy import (
    edited_leftovers,
    follow_changes_of_case,
    leftovers,
    tidy,
)
from sealamprey.pipeline.provenance.faults import faults
from sealamprey.pipeline.provenance.job import Job
from sealamprey.pipeline.rules.plan import Plan
from sealamprey.pipeline.steps.workers import WORKERS


def run(request: Request) -> None:
    config = load_config(Path.cwd())
    for notice in config.notices:
        say(notice)
    files.hash_ahead(path for study in config.studies.values() for path in study.files.values())
    asked = request.snakemake_options()
    cores, dry_run = request.local_cores(asked), request.dry_run or asked.dry_run
    os.environ[CORES] = str(cores)
    with ExitStack() as held:
        held.enter_context(WORKERS.at_most(cores))
        if cores > 1 and not dry_run:
            WORKERS.warm_up(1)
        plan = load_plan()
        snakemake = Snakemake(plan, [*request.core_options(asked), *asked.words])
        goals = [p for target in request.targets for p in goals_of(plan, target, request.start)]
        if asked.build_nothing:
            snakemake.show(goals)
            return
        wanted = [plan.maker[path] for path in with_companions(plan, goals or [layout.REPORT])]
        jobs = plan.upstream(wanted) if goals else plan.usual_jobs
        if not dry_run:
            obstacles.refuse_long_paths(path for job in jobs for path in job.outputs)
            held.callback(claim_folder().release)
            _cancel_stranded_jobs(on_slurm=asked.value("executor") == "slurm")
            follow_changes_of_case(plan)

        due, forced = _ask(snakemake, jobs, asked.forced(plan, wanted))
        if dry_run:
            from sealamprey.commands.dry_run import say_what_would_run

            say_what_would_run(snakemake, jobs, due, forced)
            return
        WORKERS.warm_up(min(cores, len(due)))
        WORKERS.prepared = _check_inputs(due)
        _clear_the_way(plan, due)
        built = _build(snakemake, jobs, due, forced) if due else []
        if not due:
            say("Nothing to do: what you asked for is up to date." if goals else UP_TO_DATE)
        if replace(load_config(Path.cwd()), notices=config.notices) != config:
            raise StepFailed("The configuration changed while the run was working. Run it again.")
    _say_results(plan, goals, jobs, built)


def _ask(
    snakemake: Snakemake, jobs: list[Job], forced: set[Job]
) -> tuple[dict[Job, str], set[Job]]:
    """What Snakemake will run, and which of that it must be told to.

    It cannot see that a result was edited or put back from a backup, or that its notes in
    .snakemake are gone. `verify` can, so what Snakemake would leave failing that is forced.
    """
    found = {job: faults(job) for job in _audited(jobs)}
    forced = forced | {job for job, own in found.items() if any(fault.output for fault in own)}
    due = snakemake.due(jobs, forced)
    if unseen := {job for job, own in found.items() if own and job not in due}:
        return snakemake.due(jobs, forced | unseen), forced | unseen
    return due, forced


def _check_inputs(due: Collection[Job]) -> dict[str, Callable[[], None]]:
    """Before any result is touched. By each check's record, what is then left of its job."""
    if not any(job.checks_inputs for job in due):
        return {}
    from sealamprey.commands.inspection import inspect_all  # Only this loads pandas.

    return {inspection.job.record: inspection.save for inspection in inspect_all(due)}


def _audited(jobs: list[Job]) -> list[Job]:
    """Shards are a cache, so one that is gone is no fault."""
    return [job for job in jobs if not job.shard or Path(job.outputs[0]).exists()]


def _clear_the_way(plan: Plan, due: Collection[Job]) -> None:
    unwanted = leftovers(plan)
    make_way(due, unwanted)
    for path in edited_leftovers(plan):
        say(f"{path} is no longer built. You have edited it, so it stays where it is.")
    tidy(plan, unwanted)
    if unwanted:
        say(f"Removed {counted(len(unwanted), 'file')} that the configuration no longer produces.")


def _cancel_stranded_jobs(*, on_slurm: bool) -> None:
    """Those of a killed run. What they have finished counts, like any result with a record."""
    noted = slurm_queue.noted_run()
    if not (noted or on_slurm):
        return
    if not slurm_queue.is_within_reach():
        if noted:
            say(f"Caution: an earlier run may have left jobs on Slurm: scancel --name {noted}")
            slurm_queue.NOTE.unlink()
        return
    try:
        cancelled = slurm_queue.cancel_own_jobs()
    except slurm_queue.NoAnswer as silence:
        way_out = f" If you know that there are none, delete {slurm_queue.NOTE}." if noted else ""
        raise StepFailed(
            f"{silence}\nSlurm did not say whether an earlier run has left jobs, "
            f"so nothing was started.{way_out}"
        ) from None
    if cancelled:
        say(f"Cancelled {counted(cancelled, 'Slurm job')} that an earlier run had left.")


def _build(
    snakemake: Snakemake,
    jobs: list[Job],
    due: Collection[Job],
    forced: set[Job],
) -> list[Job]:
    """The checked tables come first, so that one whose bytes are the same reruns nothing."""
    checks = snakemake.plan.upstream(job for job in due if job.checks_inputs)
    Path(layout.SNAKEMAKE_LOG).unlink(missing_ok=True)
    try:
        with progress(len(due)) as display:
            if checks:
                snakemake.build(checks, forced, display)
            if checks and forced:  # Where Snakemake's notes were wrong, more may now show.
                forced = _ask(snakemake, jobs, forced - set(checks))[1]
            display.follow_snakemakes_count()
            if set(due) - set(checks):
                snakemake.build(jobs, forced, display)
    except (StepFailed, OSError):
        obstacles.refuse_held_files(outputs_of(due))  # One may have been opened meanwhile.
        raise
    for job in _audited(jobs):
        if found := faults(job):
            say(f"{job.name}: {'; '.join(fault.text for fault in found)}")
            raise StepFailed("Something changed while the run was working. Run it again.")
    return [job for job in jobs if job in display.finished]


def _say_results(plan: Plan, goals: list[str], jobs: list[Job], built: list[Job]) -> None:
    from sealamprey.commands import ending  # Only this loads pandas.

    ending.say_cautions(built)
    ending.say_answer(jobs)
    if goals:
        stale = unsound(plan, plan.usual_jobs)
        if old := [page for page in (layout.BRIEFING, layout.REPORT) if plan.maker[page] in stale]:
            say(f"Not up to date: {' and '.join(old)}. A plain `sealamprey run` builds everything.")
    for path in dict.fromkeys(goals or [layout.REPORT, layout.BRIEFING]):
        kind = "Report" if path.endswith(".html") else "Result"
        say(f"{'Briefing' if path == layout.BRIEFING else kind}: {Path(path).absolute()}")
        ending.say_doubts(path)
