"""The works that a report may cite."""

import re

# Each is found by how the text names it, with or without brackets round the year.
REFERENCES = {
    ("Cooper & Mangel", 1999): "Cooper, A. B. and Mangel, M. (1999). The dangers of ignoring "
    "metapopulation structure for the conservation of salmonids. Fishery Bulletin 97: 213–226.",
    ("Dennis & Taper", 1994): "Dennis, B. and Taper, M. L. (1994). Density dependence in time "
    "series observations of natural populations: estimation and testing. Ecological Monographs "
    "64: 205–224.",
    ("Dennis et al.", 1991): "Dennis, B., Munholland, P. L. and Scott, J. M. (1991). Estimation of "
    "growth and extinction parameters for endangered species. Ecological Monographs 61: 115–143.",
    ("Ellner & Holmes", 2008): "Ellner, S. P. and Holmes, E. E. (2008). Resolving the debate on "
    "when extinction risk is predictable. Ecology Letters 11: E1–E5.",
    ("Harvey", 1989): "Harvey, A. C. (1989). Forecasting, Structural Time Series Models and the "
    "Kalman Filter. Cambridge University Press, Cambridge.",
    ("Hinrichsen", 2009): "Hinrichsen, R. A. (2009). Population viability analysis for several "
    "populations using multivariate state-space models. Ecological Modelling 220: 1197–1202.",
    ("Holmes & Semmens", 2004): "Holmes, E. E. and Semmens, B. (2004). Viability analysis for "
    "endangered metapopulations: a diffusion approximation approach. Book chapter, cited by the "
    "section and equation numbers of the authors' manuscript.",
    ("IUCN", 2012): "IUCN (2012). IUCN Red List Categories and Criteria, version 3.1, second "
    "edition. IUCN, Gland and Cambridge.",
    ("McClure et al.", 2003): "McClure, M. M., Holmes, E. E., Sanderson, B. L. and Jordan, C. E. "
    "(2003). A large-scale, multispecies status assessment: anadromous salmonids in the Columbia "
    "River Basin. Ecological Applications 13: 964–989.",
    ("NWFSC", 2004): "NWFSC (2004). Final Report on the Technical Workshop on Population Trends "
    "and Extinction Metrics. NOAA Fisheries, Northwest Fisheries Science Center, Seattle.",
    ("Smyth", 2004): "Smyth, G. K. (2004). Linear models and empirical Bayes methods for assessing "
    "differential expression in microarray experiments. Statistical Applications in Genetics and "
    "Molecular Biology 3: article 3.",
}


def cited_in(text: str) -> tuple[str, ...]:
    text = text.replace(" and ", " & ")
    return tuple(
        reference
        for (authors, year), reference in REFERENCES.items()
        if re.search(rf"{re.escape(authors)},? \(?{year}", text)
    )
