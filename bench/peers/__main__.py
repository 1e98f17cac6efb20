"""The process of one peer run: a request on standard input, the answer on standard output."""

import importlib
import json
import os
import pickle
import sys
import time

from ...facts import Facts
from ...hybrid.run.children import die_with
from ...models import load_model

die_with(os.getppid())
name, rows, question, time_limit, threads = pickle.load(sys.stdin.buffer)
peer = importlib.import_module(f".{name}", __package__)
facts = Facts.from_rows(load_model(name).schema, rows)
started = time.monotonic()
answer = peer.solve(facts, question, time_limit, threads)
print(json.dumps({"seconds": time.monotonic() - started} | answer))
