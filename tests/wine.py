"""Windows' own Python under Wine, with this checkout installed at the locked versions.

Wine runs in a network namespace that has only loopback. SEALAMPREY_WINE names a folder in which to
keep the installation between test runs.
"""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from support import CHECKOUT, HUNG_AFTER_S

PROGRAMS = ("wine", "wineserver", "micromamba", "unshare", "ip", "x86_64-w64-mingw32-ld")
#: Microsoft's own come with Python. Wine's lack functions that NumPy calls, and crash JAX.
RUNTIMES = "ucrtbase,msvcp140,vcruntime140,vcruntime140_1,concrt140"
#: The same as ours, so that the lock gives both systems the same packages.
VERSION = "{}.{}".format(*sys.version_info)


def lacking():
    missing = [program for program in PROGRAMS if not shutil.which(program)]
    return missing if os.geteuid() == 0 else ["root", *missing]


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def _call(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@dataclass(frozen=True)
class Windows:
    home: Path

    @property
    def python_folder(self):
        """Its name has what cmd.exe would take for a command and a variable."""
        return self.home / "Python & 100%"

    @property
    def drives(self):
        return self.home / "prefix" / "dosdevices"

    def command(self, *arguments):
        folder = windows_path(self.python_folder)
        settings = {
            "WINEPREFIX": self.home / "prefix",
            "WINEDEBUG": "-all",
            "WINEPATH": f"{folder};{folder}\\Library\\bin",
            # The libraries that are switched off would open windows.
            "WINEDLLOVERRIDES": f"{RUNTIMES}=n,b;mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
            "LC_ALL": "C.UTF-8",
        }
        return [
            *("env", "-u", "PYTHONPATH", "-u", "PYTHONDONTWRITEBYTECODE"),
            *(f"{name}={value}" for name, value in settings.items()),
            *("unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"),
            *map(str, arguments),
        ]

    def python(self, *arguments, folder, expect=0):
        done = subprocess.run(
            self.command("wine", "python.exe", *arguments),
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=HUNG_AFTER_S,
        )
        said = done.stdout.decode("utf-8", "replace").replace("\r\n", "\n")
        assert done.returncode == expect, said
        assert "Traceback" not in said, said
        return said

    def install(self):
        if not (self.home / "whole").exists():
            self._install_python()
            (self.home / "whole").touch()
        _call(
            *(sys.executable, "-m", "uv", "pip", "install", "--exact", "--python", sys.executable),
            *("--python-platform", "windows", "--python-version", VERSION),
            *("--target", self.python_folder / "Lib" / "site-packages"),
            *("--constraints", CHECKOUT / "requirements.lock"),
            *("--reinstall-package", "sealamprey", f"{CHECKOUT}[slurm]"),
        )

    def _install_python(self):
        plain = self.home / "python"
        _call(
            *("micromamba", "create", "--yes", "--platform", "win-64", "--prefix", plain),
            *("--override-channels", "--channel", "conda-forge", f"python={VERSION}"),
        )
        plain.rename(self.python_folder)
        _call(*self.command("wine", "wineboot", "--init"))
        _call(*self.command("wine", "winecfg", "-v", "win10"))
        self._fill_the_gaps_of_wine_8()

    def _fill_the_gaps_of_wine_8(self):
        (self.python_folder / "DLLs" / "_wmi.pyd").unlink(missing_ok=True)
        (self.python_folder / "Lib" / "sitecustomize.py").write_text(
            "import os\nos.getppid = lambda: 0\n"
        )
        # Packages written in Rust take their random numbers from a library that Wine lacks.
        exports = self.home / "random.def"
        exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")
        library = self.home / "prefix/drive_c/windows/system32/bcryptprimitives.dll"
        _call("x86_64-w64-mingw32-as", os.devnull, "-o", self.home / "nothing.o")
        _call(
            *("x86_64-w64-mingw32-ld", "--shared", "--entry=0", "-o", library),
            *(self.home / "nothing.o", exports),
        )
        shutil.copy(library, self.python_folder)
