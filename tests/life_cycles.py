"""Small life cycles and RAMAS files for tests, and the real ones where they are at hand."""

import json
import zipfile

import numpy as np

from metapva_engine.model.model import Model
from metapva_engine.model.patches import Patches
from metapva_engine.model.run_options import RunOptions
from metapva_engine.model.simulation import Simulation
from metapva_engine.model.stages.life_cycle import LifeCycle, Rates, Stage
from metapva_engine.progress import final_result
from tests.reference import shared_file

NAMES = ("Young", "Half", "Adult")
MATRIX = np.array([[0, 0.3, 1.1], [0.4, 0.2, 0], [0, 0.45, 0.7]])
REAL = {
    "lizard": "sand_lizard/SandLizard_1_modified_0001.mp",
    "plover": "plover/snpl33.mp",
    "cockatoo": "cockatoo/KI_GBC.mp",
    "vireo": "vireo/WEVI__pointEstimates.mp",
    "frog": "frog/example.mp",
    "hare": "hare/MHare.MP",
}


def cycle_of(matrix=MATRIX, cv=0.0, stages=None, **options):
    """Its first row is births."""
    matrix = np.array(matrix, dtype=float)
    births = np.zeros_like(matrix)
    births[0] = 1
    names = NAMES[: len(matrix)] if len(matrix) <= 3 else map(str, range(len(matrix)))
    given = {
        "stages": stages or tuple(Stage(name=name) for name in names),
        "births": births,
        "rates": (Rates(mean=matrix, sd=cv * matrix),),
    }
    return LifeCycle(**given | options)


def staged(cycle=None, names="a", patches=None, **options):
    columns = {"sigma2": 0, "dispersal": 0} | (patches or {})
    return Model(patches=Patches.named(names, **columns), life_cycle=cycle or cycle_of(), **options)


def futures_of(model, years, replicates=2):
    futures = Simulation(model, RunOptions(), years, 1).start(replicates, (1,))
    for _ in range(years):
        futures.advance()
    return futures


def tally_of(model, years, replicates=2, threads=1, **options):
    simulation = Simulation(model, RunOptions(replicates=replicates), years, 1, **options)
    return final_result(simulation.tallies(threads))


def popbio():
    return json.loads(shared_file("stages/expected.json").read_text(encoding="utf-8"))


def real_ramas(name, folder):
    """Those that come zipped are unpacked into the folder."""
    if name not in ("frog", "hare"):
        return shared_file(f"ramas/{REAL[name]}")
    with zipfile.ZipFile(shared_file(f"ramas/{name}.zip")) as archive:
        archive.extractall(folder)
    return folder / REAL[name]


def ramas_lines(capacity_change="", results=False):
    """Two invented ponds under a ceiling, with a release in year 2."""
    catastrophe = ["", "", "Local", "", "not spread", "0", "0,0,0,0"]
    rest = "0,1,0,TRUE,1,1,1,0,1,0,1,0,0,0,1,1,1,"
    stored = ["Simulation results", "2 replications", "Mean StDev Min Max", "Pop. ALL"]
    stored += [*["150 10 140 160"] * 3, "Min.  Max.  Ter.", "120 150 140", "140 160 160"]
    return [
        *("Metapopulation input file (5.1) map=ÿ", "Two ponds", "", "", "", "", "100", "3"),
        *("TRUE", "2 FALSE", *catastrophe, *catastrophe, "False,Zero", "all vital rates"),
        *("Lognormal,0", "0", "count in total", "1 (F, S, K correlated)", "No", "AllStages"),
        *("No", "CE", "", "1", "years", "OnlyFemale", "1", "Monogamous", "2", "2", "0", "0"),
        f"North,0,0,100,EX,1,200,0,0,{capacity_change},{rest}",
        f"South,3,4,50,EX,1,80,0,0,,{rest}",
        *("Migration", "FALSE", "0,0,0,0", " 0, 0,", " 1.0E-0001, 0,"),
        *("Correlation", "TRUE", "1,10,1"),
        *("1 type(s) of stage matrix", "usual", "1", "1", "0", "0 1.2", "0.4 0.6"),
        *("1 type(s) of st.dev. matrix", "usual", "0 0.2", "0.05 0.05"),
        *("Constraints Matrix", "0 0", "1 1", "1 0", *["1 1"] * 6, "60 40", "30 20"),
        *("Young", "1", "FALSE", "TRUE", "0", "Adult", "1", "FALSE", "TRUE", "1"),
        *("1 (pop mgmnt)", "1 1 2 2 2 2 1 0 0 5 0 2 2 0 0 0 0 0 0 0 0 0", "130", "0", "1"),
        *(stored if results else ()),
        "-End of file-",
    ]


def write_ramas(folder, lines=None):
    path = folder / "ponds.mp"
    path.write_bytes("\r\n".join(lines or ramas_lines()).encode("latin-1", "replace"))
    return path
