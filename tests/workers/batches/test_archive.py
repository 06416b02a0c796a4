"""The directory of sheets.zip, at sizes that no other test reaches."""

import zipfile
import zlib
from datetime import date

from airsel.workers.batches.sheets_zip import directory

ISSUED = date(2026, 3, 4)


def test_it_lists_files_that_lie_beyond_four_gigabytes(tmp_path):
    entries = [(f"{number}.pdf", 2**30, zlib.crc32(b"")) for number in range(6)]
    step = 30 + len("0.pdf") + 2**30  # a local header is 30 bytes and the name
    with (tmp_path / "sparse.zip").open("wb") as file:
        file.seek(6 * step)
        file.write(directory(entries, ISSUED))
    infos = zipfile.ZipFile(tmp_path / "sparse.zip").infolist()
    assert [info.header_offset for info in infos] == [number * step for number in range(6)]
    assert infos[0].date_time[:3] == (2026, 3, 4)


def test_a_batch_with_no_sheets_has_an_empty_archive(tmp_path):
    (tmp_path / "empty.zip").write_bytes(directory([], ISSUED))
    assert zipfile.ZipFile(tmp_path / "empty.zip").namelist() == []
