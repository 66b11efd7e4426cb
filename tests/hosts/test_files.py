import errno
import io
import os
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import pytest

from xladdin_udfs.hosts import package
from xladdin_udfs.hosts.files import FileError, write_atomically
from xladdin_udfs.hosts.package import read_package, write_package

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")


@posix_only
def test_writing_follows_a_link_and_keeps_permissions(tmp_path):
    target, link = tmp_path / "book.xlsx", tmp_path / "link.xlsx"
    target.write_bytes(b"old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o640
    assert sorted(tmp_path.iterdir()) == [target, link]


@pytest.mark.parametrize(
    ("owner", "step", "code", "advice"),
    [(os, "fsync", errno.ENOSPC, "disk is full"), (Path, "replace", errno.EACCES, "open in Excel")],
)
def test_a_failed_write_leaves_the_original_alone(tmp_path, monkeypatch, owner, step, code, advice):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    target = tmp_path / "book.xlsx"
    target.write_bytes(b"old")
    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(FileError, match=advice):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [target]


def test_a_folder_or_a_missing_folder_is_named(tmp_path):
    with pytest.raises(FileError, match="is a folder"):
        write_atomically(tmp_path, b"")
    with pytest.raises(FileError, match="folder does not exist"):
        write_atomically(tmp_path / "missing" / "book.xlsx", b"")


def test_parts_come_back_as_they_went_in():
    parts = {
        "b.xml": b"<a><![CDATA[<!DOCTYPE html>]]></a>",
        "xl/media/logo.svg": b'<!DOCTYPE svg PUBLIC "a" "b"><svg/>',
        "a.bin": bytes(range(256)),
    }
    assert list(read_package(write_package(parts)).items()) == list(parts.items())


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp037"]
)
@pytest.mark.parametrize("name", ["xl/workbook.xml", "xl/sheet.dat"])
def test_entities_are_refused_in_any_encoding(encoding, name):
    xml = f'<?xml version="1.0"?><!--{" " * 5000}--><!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'
    with pytest.raises(FileError, match="DOCTYPE"):
        read_package(write_package({name: xml.encode(encoding)}))


def test_an_encoding_that_can_hide_markup_is_refused():
    with pytest.raises(FileError, match="encoding"):
        read_package(write_package({"a.xml": b'<?xml version="1.0" encoding="UTF-7"?>+ADw-a/>'}))


@pytest.mark.parametrize(
    ("stated", "cause"), [(package.MAX_UNPACKED_BYTES + 1, "unpacks to 1,000 MB"), (10, "damaged")]
)
def test_the_stated_size_is_checked_and_then_enforced(stated, cause):
    data = bytearray(write_package({"a.xml": bytes(100_000)}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, stated)
    with pytest.raises(FileError, match=cause):
        read_package(bytes(data))


def test_other_files_are_refused_with_advice():
    with pytest.raises(FileError, match="not a workbook"):
        read_package(b"year,paid\n")
    with pytest.raises(FileError, match="password"):
        read_package(b"\xd0\xcf\x11\xe0" + bytes(600))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.xml", "<a/>")
    with pytest.raises(FileError, match="compressed"):
        read_package(buffer.getvalue())


def test_a_size_that_lies_is_refused_even_with_a_checksum_to_match():
    data = bytearray(write_package({"a.xml": bytes(100_000)}))
    entry = data.rindex(b"PK\x01\x02")
    struct.pack_into("<I", data, entry + 24, 10)
    for checked in (10, 11):
        struct.pack_into("<I", data, entry + 16, zlib.crc32(bytes(checked)))
        with pytest.raises(FileError, match="damaged"):
            read_package(bytes(data))


def test_a_bomb_below_the_size_limit_is_refused():
    with pytest.raises(FileError, match="over 100 times its size"):
        read_package(write_package({"a.xml": b"<c/>" * 6_000_000}))


@posix_only
@pytest.mark.parametrize("lock", ["~$book.xlsx", ".~lock.book.xlsx#"])
def test_a_workbook_that_is_open_is_left_alone(tmp_path, lock):
    target = tmp_path / "book.xlsx"
    target.write_bytes(b"old")
    (tmp_path / lock).touch()
    with pytest.raises(FileError, match="open in Excel or Calc"):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"old"


@posix_only
def test_a_kill_in_mid_write_costs_nothing_and_the_next_write_tidies_up(tmp_path):
    target = tmp_path / "book.xlsx"
    target.write_bytes(b"old")
    script = (
        "import os, sys; from xladdin_udfs.hosts.files import write_atomically; "
        "os.fsync = lambda _: os.kill(os.getpid(), 9); write_atomically(sys.argv[1], b'lost')"
    )
    assert subprocess.run([sys.executable, "-c", script, target], check=False).returncode == -9
    assert target.read_bytes() == b"old"
    write_atomically(target, b"new")
    assert list(tmp_path.iterdir()) == [target]
