from metapva_engine.project.project import Project
from metapva_engine.project.risk.outlook import analyse_risk
from metapva_engine.project.risk.sites import analyse_site_risks
from metapva_engine.risk.options import RiskOptions
from tests.tables import table_of

COUNTS = [300, 280, 330, 260, 275, 240, 290, 230, 250, 220]


def test_a_lone_site_starts_from_the_size_entered_as_the_headline_does():
    options = RiskOptions(kind="count", threshold=50, size=5000)
    project = Project(counts=table_of({"A": COUNTS}), risk=options)
    (site,) = analyse_site_risks(project).sites
    assert site.own == site.shared == analyse_risk(project).risk.within


def test_the_table_names_the_years_that_its_sites_rest_on():
    table = table_of({"A": [900, 600, *COUNTS], "B": [None, None, *COUNTS[::-1]]})
    assert "2002–2011" in analyse_site_risks(Project(counts=table)).table.title
