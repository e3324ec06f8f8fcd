from metapva_engine.cli.command import Command

COMMANDS: tuple[Command, ...] = ()
