"""Times the workflow's targets from scratch on two cores."""

import subprocess
import sys
import tempfile
import time

import pandas as pd
import psutil


def run(folder: str, target: str) -> tuple[float, float]:
    """Seconds, and the peak of the memory of all its processes together, in MB, on Linux."""
    command = [sys.executable, "-m", "slowfade", "reproduce", "--out", folder, "--target", target]
    began, peak = time.perf_counter(), 0.0
    with psutil.Popen([*command, "--cores", "2"], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            try:
                family = process.children(recursive=True)
                peak = max(peak, sum(child.memory_full_info().pss for child in family) / 2**20)
            except psutil.Error:
                continue
            time.sleep(2)
    if process.returncode:
        sys.exit(f"The {target} target failed.")
    return time.perf_counter() - began, peak


if __name__ == "__main__":
    rows = []
    for name in ("paper_figures", "replication", "all"):
        with tempfile.TemporaryDirectory() as scratch:
            rows.append((name, *run(scratch, name)))
    table = pd.DataFrame(rows, columns=["target", "seconds", "megabytes"]).round(1)
    print(table.to_string(index=False))
