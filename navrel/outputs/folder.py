"""Replace a folder's results all at once, touching only files that navrel wrote there."""

import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from navrel.models.errors import InputError

MANIFEST = ".navrel-files"


def written(folder: Path, manifest: str = MANIFEST) -> list[str]:
    """Return the names of the files that navrel last wrote into `folder`."""
    listing = folder / manifest
    names = listing.read_text("utf-8", "replace").splitlines() if listing.is_file() else []
    return [
        name for name in names if name and not Path(name).anchor and ".." not in Path(name).parts
    ]


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Hold back Ctrl+C and termination until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda got, _: held.append(got)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers):
            signal.signal(number, handler)
    if held:
        signal.raise_signal(held[0])


def check_free(folder: Path, names: list[str], manifest: str = MANIFEST) -> None:
    """Refuse if writing these files would replace something that navrel did not write."""
    for place in (folder, *folder.parents):
        if place.exists() and not place.is_dir():
            raise InputError(
                f"{place} is a file, so results cannot go into {folder}: choose another --out"
            )
    ours = set(written(folder, manifest))
    for name in names:
        if (folder / name).is_dir() or (name not in ours and (folder / name).exists()):
            raise InputError(
                f"{folder / name} was not written by navrel and would be replaced: "
                "move it, or choose another --out"
            )


def publish(folder: Path, files: Mapping[str, bytes], manifest: str = MANIFEST) -> None:
    """Make `files` the results in `folder`. If that fails, the earlier results stay whole."""
    check_free(folder, list(files), manifest)
    earlier = [name for name in (*written(folder, manifest), manifest) if (folder / name).is_file()]
    listing = "".join(f"{name}\n" for name in sorted(files)).encode()
    contents = {**files, manifest: listing} if files else {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with uninterrupted(), tempfile.TemporaryDirectory(prefix=".navrel-", dir=folder) as aside:
            moves = [
                (folder / name, Path(aside, f"old{n}"))
                for n, name in enumerate(dict.fromkeys(earlier))
            ]
            for n, (name, content) in enumerate(contents.items()):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                Path(aside, f"new{n}").write_bytes(content)
                moves.append((Path(aside, f"new{n}"), folder / name))
            with ExitStack() as undo:
                for source, target in moves:
                    source.replace(target)
                    undo.callback(target.replace, source)
                undo.pop_all()
    except OSError as error:
        raise InputError(
            f"cannot write {error.filename or folder}: {error.strerror}. "
            "If it is open in another program, close it. Earlier results are unchanged."
        ) from None
