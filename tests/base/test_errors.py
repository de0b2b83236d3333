"""Whatever is raised is told as its cause and its fix."""

import errno
import pickle

import pytest

from liqmap.base.errors import UsageError, as_liqmap_error, writing


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (OSError(errno.ENOSPC, "full"), "disk_full"),
        (OSError(errno.EROFS, "read only"), "no_permission"),
        (OSError(errno.EIO, "lost"), "system_fault"),
        (MemoryError(), "out_of_memory"),
        (KeyError("x"), "unexpected"),
    ],
)
def test_a_system_fault_is_named_with_the_file_that_was_being_written(tmp_path, fault, code):
    with pytest.raises(type(fault)) as raised, writing(tmp_path / "map.tif"):
        raise fault
    error = as_liqmap_error(raised.value)
    assert (error.code, error.exit_status) == (code, 1)
    assert ("map.tif" in error.message("ja")) == isinstance(fault, OSError)


def test_an_error_comes_back_whole_from_a_worker():
    error = pickle.loads(pickle.dumps(UsageError("no_such_path", path="gone")))
    assert (error.exit_status, error.code) == (2, "no_such_path") and "gone" in str(error)
