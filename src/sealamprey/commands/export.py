"""`sealamprey export`"""

from pathlib import Path

from sealamprey.audit.crate import write_crate
from sealamprey.commands.screen import say
from sealamprey.commands.verify import require_sound
from sealamprey.pipeline.engine import load_plan
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.lock import claim_folder
from sealamprey.pipeline.obstacles import refuse_held_files


def export(archive: Path) -> None:
    if archive.suffix.lower() != ".zip" or archive.is_dir():
        raise InputFault(f"{archive.name}: name a file that ends in .zip.")
    refuse_held_files([str(archive)])
    plan = load_plan()
    lock = claim_folder()
    try:
        require_sound(plan)  # An archive of stale results would not rebuild to its own bytes.
        write_crate(archive, plan.config, [job.record for job in plan.jobs if not job.shard])
    finally:
        lock.release()
    say(f"Archive: {archive}")
