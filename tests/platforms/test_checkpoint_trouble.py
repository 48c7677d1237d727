"""A checkpoint that cannot be written never costs the user a search."""

import errno
import io
from pathlib import Path

import pytest

from hfterrain.core.errors import InputError
from hfterrain.studies.optimize.checkpoint import Checkpoint, SpotResult, forget_checkpoint, open_checkpoint

SPOT = SpotResult(9.5, (20.0,))


def test_a_search_goes_on_when_the_cache_cannot_be_written(tmp_path, caplog):
    (tmp_path / "cache").write_text("a file where the folder should be")
    path = tmp_path / "cache" / "searches" / "a.jsonl"
    with open_checkpoint(path) as checkpoint:
        checkpoint.keep("key", SPOT)
    forget_checkpoint(path)
    assert caplog.text.count("The search goes on") == 1


def test_a_named_checkpoint_that_cannot_be_written_is_refused_before_the_work():
    Path("folder").mkdir()
    with pytest.raises(InputError, match="Cannot keep a checkpoint in folder"), open_checkpoint(Path("folder")):
        pytest.fail("the search began")


def test_a_disk_that_fills_during_a_search_is_reported_once(caplog):
    class FullDisk(io.BytesIO):
        name = "kept.jsonl"

        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    checkpoint = Checkpoint(FullDisk())
    for key in "abc":
        checkpoint.keep(key, SPOT)
    assert caplog.text.count("kept.jsonl: No space left on device. The search goes on") == 1
