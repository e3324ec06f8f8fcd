"""Learn the fading outlook's prior, and score both outlooks: python -m tests.forecasts.remake"""

import subprocess
import sys
from pathlib import Path

import numpy as np

from metapva_engine.estimation import fading
from metapva_engine.risk import forecast
from metapva_engine.risk.outlooks.table import OUTLOOKS
from tests.forecasts.cases import real_series
from tests.forecasts.learning import learn, lessons_from
from tests.forecasts.scoring import LENGTHS, score_unseen

MADE_BY = "Written by `python -m tests.forecasts.remake`."
PRIOR = '''"""The prior that real series gave. {made_by}

They are from the Global Population Dynamics Database (NERC Centre for Population Biology, Imperial
College), and from counts of salmon that state and tribal agencies made and NOAA compiled.
"""

import numpy as np

from metapva_engine.estimation.fading.prior import Prior

PRIOR = Prior(shares=np.array({}), means=np.array({}), factors=np.array({}))
'''
RECORD = '''"""How each outlook forecast real series, under a prior learned without their study.

{made_by}
"""

SERIES, STUDIES = {}, {}
YEARS_SEEN = {}
# The mean error over that of no change, from each number of years seen.
ERRORS = {}
# How often the 90% interval held the count, likewise.
HELD = {}
'''


def write(path, template, *values):
    path.write_text(template.format(*values, made_by=MADE_BY), encoding="utf-8")
    subprocess.run([sys.executable, "-m", "ruff", "format", path], check=True)


def main():
    everything = real_series()
    lessons = lessons_from(everything)
    prior = (np.round(each, 4).tolist() for each in vars(learn(lessons)).values())
    write(Path(fading.__file__).with_name("learned.py"), PRIOR, *prior)
    scores = score_unseen(everything, lessons)
    groups = [scores.lengths == each for each in LENGTHS]
    errors, held = [
        {key: tuple(round(float(score(key, rows)), 2) for rows in groups) for key in OUTLOOKS}
        for score in (scores.ratio, scores.held)
    ]
    sizes = int(np.sum(scores.lengths == LENGTHS[0])), len(set(scores.studies))
    write(
        Path(forecast.__file__).with_name("real_record.py"), RECORD, *sizes, LENGTHS, errors, held
    )


if __name__ == "__main__":
    main()
