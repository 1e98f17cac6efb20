"""Runs the command line as a user would: in this process where that will do, or in one of its own."""

import contextlib
import io
import json
import subprocess
import sys
from dataclasses import dataclass

from factmip.cli import main

FACTMIP = [sys.executable, "-m", "factmip.cli"]


@dataclass
class Ended:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as stop:
            return Ended(stop.code, out.getvalue(), err.getvalue())


def run_apart(*arguments, **options):
    done = subprocess.run([*FACTMIP, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
    return Ended(done.returncode, done.stdout, done.stderr)
