"""`metapva-cli matrix`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from metapva_engine.analyses.model.life_cycle import matrix_table, stage_table
from metapva_engine.api.matrices import analyse_matrix
from metapva_engine.cli.command import Answer, Command
from metapva_engine.findings import Column, Table


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="stage names on both edges; columns are “from”")
    add(
        "--births",
        action="append",
        default=[],
        metavar="[FROM:]TO",
        help="cells that are births, for the generation time; repeatable",
    )


def run(arguments: Namespace) -> Answer:
    found = analyse_matrix(arguments.file, births=arguments.births)
    figures = {
        "lambda": ("Growth rate λ", found.growth_rate),
        "damping_ratio": ("Damping ratio", found.damping_ratio),
        "generation_time": ("Generation time", found.generation_time),
        "net_reproductive_rate": ("Young in a lifetime, R₀", found.lifetime_young),
    }
    values = {
        "stages": found.stages,
        **{key: value for key, (_, value) in figures.items()},
        "stable_stage": found.stable_stage.tolist(),
        "reproductive_value": found.reproductive_value.tolist(),
        "elasticity": None if found.elasticity is None else found.elasticity.tolist(),
    }
    rows = tuple(row for row in figures.values() if row[1] is not None)
    tables = [
        Table("", (Column("Quantity"), Column("Value", "{:.6g}".format)), rows),
        stage_table(found.stages, found, None),
    ]
    if found.elasticity is not None:
        tables.append(matrix_table("Elasticities", found.stages, found.elasticity))
    return Answer(values, tuple(tables), found.notices)


COMMAND = Command("matrix", "Analyse a projection matrix of life stages.", add_arguments, run)
