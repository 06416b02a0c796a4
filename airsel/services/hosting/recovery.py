"""What to do with the embedded server's files after a power cut, a kill or a full disk has damaged them."""

import logging
import mmap
import os
import re
import shutil
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from airsel.settings import SettingsError

_FILES = "appendonlydir"
_JOBS_NAMED = 20
# A command in the file is its number of words, then each word preceded by its length. The first word is its name.
_COMMAND = re.compile(rb"\*([1-9][0-9]{0,9})\r\n\$[0-9]{1,2}\r\n([A-Za-z]+)\r\n")
_ARGUMENT = re.compile(rb"\$([0-9]{1,10})\r\n")

log = logging.getLogger(__name__)


def cut_torn_end(folder: Path) -> None:
    """Truncate the append-only file after its last complete write. Keep a copy first, and log what was cut."""
    if (file := _latest_file(folder / _FILES)) is None:
        return
    try:
        with file.open("rb") as opened, mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) as data:
            sound = _sound_length(data)
            end = data[sound:]
        if not end:
            return
        copy = _keep_copy(file, folder)
        os.truncate(file, sound)
    except OSError as error:
        log.error("The append-only file could not be read or copied, and is left as it is: %s.", error.strerror)
        return
    log.warning(
        "The append-only file was torn, so its last %s bytes of %s were cut. %s The damaged file is kept as %s",
        *(f"{len(end):,}", f"{sound + len(end):,}", _contents(end), copy),
    )


def set_aside(folder: Path) -> Path:
    """Move a stopped server's data into a new `damaged-…` folder, so that it starts empty. Return the data's path."""
    try:
        return (folder / _FILES).rename(_new_folder(folder) / _FILES)
    except OSError as error:
        raise SettingsError(f"Cannot set {folder / _FILES} aside: {error.strerror}.") from error


def _latest_file(files: Path) -> Path | None:
    """Return the newest incremental file that is not empty. The manifest lists them in order, after the snapshot."""
    try:
        manifest = (files / "appendonly.aof.manifest").read_text(errors="replace")
        paths = [files / name for name in re.findall(r"(?m)^file (\S+) seq \d+ type i\b", manifest)]
        return next((path for path in reversed(paths) if path.stat().st_size), None)
    except OSError:
        return None  # the folder is new, or the server will say what is missing


def _sound_length(data: mmap.mmap) -> int:
    """Return the length of the complete commands and transactions at the start of an append-only file.

    Valkey's own checker is not used. It crashes on some damage, such as an absurd length, and accepts other damage that
    corrupts the next write.
    """
    sound, at, in_transaction = 0, 0, False
    while command := _COMMAND.match(data, at):
        at = command.end()
        for _ in range(int(command[1]) - 1):
            if not (argument := _ARGUMENT.match(data, at)):
                return sound
            at = argument.end() + int(argument[1]) + 2
            if data[at - 2 : at] != b"\r\n":
                return sound
        in_transaction = command[2] == b"MULTI" or (in_transaction and command[2] != b"EXEC")
        if not in_transaction:
            sound = at
    return sound


def _keep_copy(file: Path, folder: Path) -> Path:
    copy = _new_folder(folder) / file.name
    try:
        with file.open("rb") as source, copy.open("wb") as target:
            shutil.copyfileobj(source, target)
            target.flush()
            os.fsync(target.fileno())
    except OSError:
        shutil.rmtree(copy.parent)
        raise
    return copy


def _new_folder(folder: Path) -> Path:
    return Path(tempfile.mkdtemp(prefix=f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%SZ}-", dir=folder))


def _contents(end: bytes) -> str:
    """Return a sentence for the log on which jobs, and whether any API keys, appear in the bytes that were cut."""
    jobs = list(dict.fromkeys(each.decode() for each in re.findall(rb"airsel:job:([0-9a-f]{32})", end)))
    named = ", ".join(jobs[:_JOBS_NAMED]) + (f" and {len(jobs) - _JOBS_NAMED} more" if jobs[_JOBS_NAMED:] else "")
    words = f"They changed these jobs, which may be gone or run again: {named}." if jobs else "They name no job."
    return words + (" They also changed keys: check `airsel keys list`." if b"airsel:access:" in end else "")
