import shutil
import subprocess

from tests.consortium import mishaps


def small_disk(place):
    """A command that gives its arguments a file system of 24 MB of their own, if the system lets us make one."""
    command = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=24m tmpfs "$0" && exec "$@"', place]
    place.mkdir()
    allowed = shutil.which("unshare") and subprocess.run([*command, "true"], capture_output=True).returncode == 0
    return command if allowed else ()


def test_a_load_that_runs_out_of_disk_says_so_and_changes_nothing(tmp_path):
    disk = small_disk(tmp_path / "disk")
    # Failing a real disk, a limit on the size of files makes the kernel refuse the writes.
    trials = mishaps.run("full_disks", tmp_path, "tmpfs" if disk else "limit", through=disk)

    failed = [trial for trial in trials if trial["exit"]]
    assert [trial for trial in trials if trial["problems"]] == []
    assert {(trial["exit"], trial["state"]) for trial in trials} == {(1, "before"), (0, "after")}
    assert [trial["message"] for trial in failed if "disk space" not in trial["message"]] == []
    assert len({trial["at"] for trial in failed}) >= 3
    assert {trial["first"] for trial in failed} == {True, False}
