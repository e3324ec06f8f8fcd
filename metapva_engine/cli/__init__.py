"""`metapva-cli`: the engine alone, for batches and scripts."""

from metapva_engine.cli.main import main

__all__ = ["main"]
