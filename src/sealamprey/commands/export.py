"""`sealamprey export`"""

from pathlib import Path

from sealamprey.audit.crate import is_export, write_crate
from sealamprey.commands.screen import say
from sealamprey.commands.verify import require_sound
from sealamprey.pipeline.engine.driver import load_plan
from sealamprey.pipeline.errors import InputFault
from sealamprey.pipeline.files import numbered
from sealamprey.pipeline.folder.lock import claim_folder
from sealamprey.pipeline.folder.obstacles import refuse_held_files


def export(archive: Path) -> None:
    if archive.suffix.lower() != ".zip" or archive.is_dir():
        raise InputFault(f"{archive.name}: name a file that ends in .zip.")
    if archive.exists() and not is_export(archive):
        raise InputFault(f"{archive} exists and is no export, so it stays. Choose another name.")
    refuse_held_files([str(archive)])
    plan = load_plan()
    if archive.exists() and any(map(archive.samefile, plan.config.archives.values())):
        raise InputFault(f"{archive} is the `previous` of config.yaml. Choose another name.")
    lock = claim_folder()
    try:
        jobs = require_sound(plan)  # Stale results would not rebuild to their own bytes.
        if archive.exists():  # It may be last year's, which nothing can rebuild.
            kept = next(name for name in numbered(archive) if not name.exists())
            say(f"The earlier export is kept as {archive.rename(kept)}")
        write_crate(archive, plan.config, [job.record for job in jobs])
    finally:
        lock.release()
    say(f"Archive: {archive}")
