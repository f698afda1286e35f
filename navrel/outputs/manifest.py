"""Which files of a folder navrel wrote, and which of those someone has changed since.

The list of names travels with a checkout. The hashes beside it belong to one machine.
"""

import hashlib
import json
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

MANIFEST = ".navrel-files"
HASHES = ".sha256"  # added to the manifest's name
_SECONDS_TO_WRITE = 10


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def is_inside(name: str) -> bool:
    """Return whether a stored name stays within the folder that it is relative to."""
    if not name or "\0" in name:
        return False
    path = Path(name)
    return not path.anchor and ".." not in path.parts


def listings(files: Mapping[str, bytes], manifest: str) -> dict[str, bytes]:
    """Return the two files that vouch for these."""
    hashes = {name: digest(files[name]) for name in sorted(files)}
    names = "".join(f"{name}\n" for name in hashes)
    return {manifest + HASHES: json.dumps(hashes, indent=0).encode(), manifest: names.encode()}


def hashes_in(folder: Path, manifest: str = MANIFEST) -> dict[str, str]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads((folder / (manifest + HASHES)).read_bytes()))
    return {}


def written(folder: Path, manifest: str = MANIFEST) -> list[str]:
    """Return the names of the files that navrel last wrote into `folder`."""
    listing = folder / manifest
    names = listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else []
    return list(filter(is_inside, dict.fromkeys([*names, *hashes_in(folder, manifest)])))


def _kept_by_git(folder: Path) -> set[str]:
    """Return the files that are as they were committed, such as those that a pull has brought."""

    def named_by(*command: str) -> set[str]:
        done = subprocess.run(["git", *command, "-z"], cwd=folder, capture_output=True, check=True)
        return set(done.stdout.decode(errors="replace").split("\0"))

    with suppress(OSError, subprocess.CalledProcessError):
        return named_by("ls-files") - named_by("diff", "HEAD", "--name-only", "--relative")
    return set()


def edited(folder: Path, manifest: str = MANIFEST) -> list[str]:
    """Return navrel's files that hold something which neither navrel wrote nor Git keeps."""
    hashes = hashes_in(folder, manifest)

    def differs(name: str) -> bool:
        if name in hashes:
            return digest((folder / name).read_bytes()) != hashes[name]
        # A folder that was stored without hashes has only its files' dates.
        later = (folder / name).stat().st_mtime - (folder / manifest).stat().st_mtime
        return later > _SECONDS_TO_WRITE

    present = [name for name in written(folder, manifest) if (folder / name).is_file()]
    found = set(filter(differs, present))
    return sorted(found - _kept_by_git(folder)) if found else []
