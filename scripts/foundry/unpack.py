"""Unpacks the SPICE models of the kits' wheels, a twentieth of their size: unpack.py FOLDER WHEEL..."""

import posixpath
import re
import sys
from pathlib import Path
from zipfile import ZipFile

WANTED = re.compile(
    r"sky130/src/(sky130_fd_pr/combined_models/.*|sky130_fd_sc_hd/cells/.*\.spice|\w+/LICENSE)"
    r"|ihp/models/ngspice/.*"
)
INCLUDE = re.compile(r'^\.include\s+"?([^"\s]+)', re.IGNORECASE | re.MULTILINE)


def unpack(wheel: ZipFile, folder: Path) -> None:
    """Extracts the wanted files, and those that they include."""
    left = set(wheel.namelist())
    pending = list(filter(WANTED.fullmatch, left))
    while pending:
        name = pending.pop()
        if name in left and not name.endswith("/"):
            left.remove(name)
            for included in INCLUDE.findall(Path(wheel.extract(name, folder)).read_text("latin-1")):
                pending.append(posixpath.normpath(posixpath.join(posixpath.dirname(name), included)))


if __name__ == "__main__":
    for path in sys.argv[2:]:
        with ZipFile(path) as archive:
            unpack(archive, Path(sys.argv[1]))
