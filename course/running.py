"""Run a student's cells and then the checks, surviving whatever the cells do to the kernel."""

import logging
import subprocess
import tempfile
from typing import Any

import nbformat
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbgrader.preprocessors import Execute
from traitlets.config import Config

# Printing is discarded, so that a flood cannot fill the memory and a warning cannot cost a mark.
_QUIET = """\
import os, sys
sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")
exit = quit = sys.exit
"""
_SILENT = logging.getLogger(__name__)
_SILENT.disabled = True
_START_UP_SECONDS = 120


class _Runner(Execute):
    current: NotebookNode

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> Any:
        self.current = cell
        return super().preprocess_cell(cell, resources, index)

    def output(self, outs: Any, msg: dict[str, Any], display_id: Any, cell_index: int) -> Any:
        is_error = msg["msg_type"] == "error"
        return super().output(outs, msg, display_id, cell_index) if is_error else None

    def start_new_kernel(self, **options: Any) -> None:
        super().start_new_kernel(**options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def run(set_up: str, answers: list[NotebookNode], checks: list[NotebookNode], seconds: int) -> None:
    """Leave each cell's error in its outputs.

    A cell that hangs or kills the kernel is given an error of its own, and the rest are run again
    without it in a new kernel.
    """
    while checks:
        before, after = (nbformat.v4.new_code_cell(_QUIET + set_up) for _ in range(2))
        for cell in (before, after):
            cell.metadata.seconds = _START_UP_SECONDS
        runner = _Runner(
            kernel_name="python3",
            timeout_func=lambda cell: cell.metadata.get("seconds", seconds),
            interrupt_on_timeout=False,
            shutdown_kernel="immediate",
            log=_SILENT,
            config=Config({"KernelManager": {"transport_encryption": "auto"}}),
        )
        notebook = nbformat.v4.new_notebook()
        notebook.cells = [before, *answers, after, *checks]
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                runner.preprocess(notebook, {"metadata": {"path": folder}})
            return
        except CellTimeoutError:
            name, cause = "Timeout", f"still running after {seconds} s; is there an endless loop?"
        except DeadKernelError:
            name, cause = "Crash", "Python itself stopped"
        culprit = runner.current
        # If the set-up is what failed, the student's code has wrecked the kernel for every check.
        for cell in checks if culprit is before or culprit is after else [culprit]:
            cell.outputs = [nbformat.v4.new_output("error", ename=name, evalue=cause, traceback=[])]
            if cell in checks:
                checks = checks[checks.index(cell) + 1 :]
        answers = [cell for cell in answers if cell is not culprit]
