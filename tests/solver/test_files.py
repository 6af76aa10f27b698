import errno
import os

import pytest

from solver import InputError
from solver.formats.files import read_bytes, write_atomically


def test_a_file_is_replaced_whole_with_nothing_left_beside_it(tmp_path):
    write_atomically(tmp_path / "plan.json", b"old")
    write_atomically(tmp_path / "plan.json", b"new")

    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("plan.json", b"new")]


def test_a_full_disk_keeps_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(tmp_path / "plan.json", b"old")
    monkeypatch.setattr(os, "fsync", fail)

    with pytest.raises(InputError, match=r"plan\.json: cannot be written: the disk is full"):
        write_atomically(tmp_path / "plan.json", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")
def test_a_link_and_the_mode_of_its_target_are_kept(tmp_path):
    (tmp_path / "real").touch(mode=0o600)
    (tmp_path / "link").symlink_to(tmp_path / "real")

    write_atomically(tmp_path / "link", b"new")

    assert ((tmp_path / "real").read_bytes(), (tmp_path / "real").stat().st_mode & 0o777) == (b"new", 0o600)


def test_missing_things_are_named(tmp_path):
    with pytest.raises(InputError, match=r"the folder .*absent does not exist"):
        write_atomically(tmp_path / "absent" / "plan.json", b"")
    with pytest.raises(InputError, match="absent: there is no such file"):
        read_bytes(tmp_path / "absent", 10)
    with pytest.raises(InputError, match="cannot be read"):
        read_bytes(tmp_path, 10)
