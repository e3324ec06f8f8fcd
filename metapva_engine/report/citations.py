"""The works that a report may cite."""

import re

# Each is found by how the text names it, with or without brackets round the year.
REFERENCES = {
    ("Caswell", 2001): "Caswell, H. (2001). Matrix Population Models: Construction, Analysis, and "
    "Interpretation, second edition. Sinauer Associates, Sunderland, Massachusetts.",
    ("Cooper & Mangel", 1999): "Cooper, A. B. and Mangel, M. (1999). The dangers of ignoring "
    "metapopulation structure for the conservation of salmonids. Fishery Bulletin 97: 213–226.",
    ("Dennis & Taper", 1994): "Dennis, B. and Taper, M. L. (1994). Density dependence in time "
    "series observations of natural populations: estimation and testing. Ecological Monographs "
    "64: 205–224.",
    ("Dennis et al.", 1991): "Dennis, B., Munholland, P. L. and Scott, J. M. (1991). Estimation of "
    "growth and extinction parameters for endangered species. Ecological Monographs 61: 115–143.",
    ("Durbin & Koopman", 2002): "Durbin, J. and Koopman, S. J. (2002). A simple and efficient "
    "simulation smoother for state space time series analysis. Biometrika 89: 603–616.",
    ("Ellner & Holmes", 2008): "Ellner, S. P. and Holmes, E. E. (2008). Resolving the debate on "
    "when extinction risk is predictable. Ecology Letters 11: E1–E5.",
    ("Gardner & McKenzie", 1985): "Gardner, E. S. and McKenzie, E. (1985). Forecasting trends in "
    "time series. Management Science 31: 1237–1246.",
    ("Harvey", 1989): "Harvey, A. C. (1989). Forecasting, Structural Time Series Models and the "
    "Kalman Filter. Cambridge University Press, Cambridge.",
    ("Hinrichsen", 2002): "Hinrichsen, R. A. (2002). The accuracy of alternative stochastic growth "
    "rate estimates for salmon populations. Canadian Journal of Fisheries and Aquatic Sciences "
    "59: 1014–1023.",
    ("Hinrichsen", 2009): "Hinrichsen, R. A. (2009). Population viability analysis for several "
    "populations using multivariate state-space models. Ecological Modelling 220: 1197–1202.",
    ("Holmes & Semmens", 2004): "Holmes, E. E. and Semmens, B. (2004). Viability analysis for "
    "endangered metapopulations: a diffusion approximation approach. In Hanski, I. and Gaggiotti, "
    "O. E. (editors), Ecology, Genetics and Evolution of Metapopulations, chapter 23. "
    "Academic Press. Section and equation numbers are those of the authors' manuscript.",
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
    ("Wessel & Smith", 1996): "Wessel, P. and Smith, W. H. F. (1996). A global, self-consistent, "
    "hierarchical, high-resolution shoreline database. Journal of Geophysical Research 101(B4): "
    "8741–8743.",
}
# Only those that have been checked against a source.
DOIS = {
    ("Dennis et al.", 1991): "10.2307/1943004",
    ("Durbin & Koopman", 2002): "10.1093/biomet/89.3.603",
    ("Gardner & McKenzie", 1985): "10.1287/mnsc.31.10.1237",
    ("Harvey", 1989): "10.1017/CBO9781107049994",
    ("Smyth", 2004): "10.2202/1544-6115.1027",
    ("Wessel & Smith", 1996): "10.1029/96JB00104",
}


def cited_in(text: str) -> tuple[str, ...]:
    text = text.replace(" and ", " & ")
    return tuple(
        _in_full(authors, year)
        for authors, year in REFERENCES
        if re.search(rf"{re.escape(authors)}(?:'s|,)? \(?{year}", text)
    )


def _in_full(authors: str, year: int) -> str:
    doi = DOIS.get((authors, year))
    return REFERENCES[authors, year] + (f" https://doi.org/{doi}" if doi else "")
