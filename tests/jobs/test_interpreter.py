import subprocess
import sys

START_A_PROCESS = """
import sys

from slowfade.jobs.worker import name_python_safely

sys.executable = sys.argv[1]
name_python_safely()
assert sys.executable == "python"

import multiprocessing

process = multiprocessing.get_context("spawn").Process(target=print, args=("started",))
process.start()
process.join()
"""


def test_jobs_still_start_when_the_interpreters_path_has_a_space(folder, tmp_path):
    (folder / "python").symlink_to(sys.executable)
    command = [sys.executable, "-c", START_A_PROCESS, folder / "python"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120) == "started\n"
