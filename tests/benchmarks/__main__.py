"""Run every benchmark, or the named ones: python -m tests.benchmarks [NAME ...]

A benchmark is a module here with a `measure()` that returns a Table.
"""

import importlib
import pkgutil
import sys
from pathlib import Path

import pytest
from threadpoolctl import threadpool_limits

names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)])]
for name in sys.argv[1:] or [each for each in names if each != "__main__"]:
    module = importlib.import_module(f"tests.benchmarks.{name}")
    if hasattr(module, "measure"):
        try:
            with threadpool_limits(1):
                print(module.measure().as_text(), end="\n\n", flush=True)
        except pytest.skip.Exception as reason:
            print(f"{name}: skipped, since it {reason}\n")
