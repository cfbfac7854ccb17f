# PyInstaller's description of the build. Run scripts/build_app.py, which also checks the result.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, copy_metadata

from fujiedit.gui.help.system_menu import MAC_PROPERTIES, icon_file

here = Path(SPECPATH)
root = here.parent.parent
icon = Path(workpath) / ("fujiedit.icns" if sys.platform == "darwin" else "fujiedit.ico")
icon.write_bytes(icon_file(icon.suffix[1:]))

# The Python interface is imported by name, and matplotlib's writers by a file's extension.
own_modules = [
    ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
    for path in (root / "fujiedit").rglob("*.py")
]
writers = [f"matplotlib.backends.backend_{name}" for name in ("agg", "pdf", "svg")]

analysis = Analysis(
    [str(here / "start.py")],
    pathex=[str(root), str(here)],
    hiddenimports=[*own_modules, *writers],
    binaries=collect_dynamic_libs("espeakng_loader"),
    datas=[
        (str(root / "resources"), "fujiedit/resources"),
        # The metadata has the versions for the log, and the licences of the libraries.
        *copy_metadata("fujiedit", recursive=True),
        *collect_data_files("espeakng_loader", includes=["espeak-ng-data"]),
        *collect_data_files("pypinyin", includes=["*.json"]),
    ],
    # Libraries import these for their own tests and extras, wherever they happen to be installed.
    excludes=["IPython", "hypothesis", "mypy", "pandas", "pyopenjtalk", "pytest", "rich", "tkinter", "torch"],
    hooksconfig={"matplotlib": {"backends": ["Agg"]}},
)
if sys.platform == "linux":
    # These load the plugins of the user's sound system and desktop, so they must be the user's own.
    system = ("libasound", "libportaudio", "libjack", "libstdc++", "libgcc_s", "libfontconfig")
    analysis.binaries = [b for b in analysis.binaries if b[0].partition(".so")[0] not in system]

archive = PYZ(analysis.pure)
programs = [
    EXE(
        archive,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=has_console,
        icon=None if sys.platform == "linux" else str(icon),
    )
    for name, has_console in (("fujiedit-window", False), ("fujiedit", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="fujiedit")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="fujiedit.app",
        icon=str(icon),
        version=version("fujiedit"),
        bundle_identifier=MAC_PROPERTIES["CFBundleIdentifier"],
        # With a console program in the folder, PyInstaller would keep the app out of the Dock.
        info_plist=MAC_PROPERTIES
        | {"CFBundleExecutable": "fujiedit-window", "LSBackgroundOnly": False},
    )
