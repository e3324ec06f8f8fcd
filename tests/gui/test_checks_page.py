from metapva_engine import Project, TypedEstimate
from metapva_engine.checks.options import CheckOptions, DensityStudy, EstimatorStudy
from metapva_engine.model.presets import fifty_sites
from tests.benchmarks.density_dependence import salmon_projects
from tests.gui.driver import wait_until
from tests.panels import project_of, simulated_logs

RUN = "Run the study"
BRIEF = CheckOptions(estimators=EstimatorStudy(replicates=50), density=DensityStudy(replicates=10))


def test_a_model_with_no_counts(app):
    app.load(Project(model=fifty_sites()), "Checks")
    assert "can run Estimators, More years and Diffusion." in app.sentence()
    app.tab("Diffusion")
    app.click("Advanced")
    app.type("Look ahead", 25)
    app.click(RUN)
    assert "The diffusion approximation holds" in app.sentence()
    assert "1,000 futures × 16 starts, seed 1" in app.sentence()
    assert app.plot("Growth should be level").data_table().rows
    app.tab("Predicting the past")
    assert "needs yearly counts" in app.notices()
    app.follow_link("Open counts")
    assert "Can I trust" not in app.sentence()


def test_counts_with_no_model(app):
    app.load(project_of(simulated_logs(3, 30, seed=1)), "checks/diffusion")
    assert "needs a model" in app.notices()
    app.tab("Moving together")
    assert "needs" not in app.notices()
    app.type("Data sets", 10)
    app.click(RUN)
    assert [row[0] for row in app.table("How each")] == ["MVD", "ML", "REML"]
    app.tab("Predicting the past")
    app.type("Seed", 7)
    app.click(RUN)
    assert "3 series, seed 7" in app.sentence()
    assert [row[0] for row in app.table("Each series")][:2] == ["The total", "Site 1"]
    app.tab("Density dependence")
    app.click("Advanced")
    app.type("Series", 10)
    app.click(RUN)
    assert "10 series with it and 1,999 without, seed 7" in app.sentence()
    assert app.plot("Growth against abundance").traces


def test_ages_bring_recruitment_curves(app):
    app.load(salmon_projects(1, 40, 0.5, 0)[0].updated(BRIEF), "checks/density-dependence")
    app.click(RUN)
    curves = {row[0] for row in app.table("Recruitment")}
    assert curves == {"Constant", "Proportional", "Ricker", "Hockey stick", "Weber"}
    app.type("New periods", "1, 2")
    app.click(RUN)
    assert "Choose other periods" in app.notices()
    traces = app.plot("The evidence").traces
    assert [each.label for each in traces] == ["No dependence", "Strong dependence"]


def test_a_typed_estimate_with_settings_that_are_checked_and_saved(app, tmp_path):
    app.load(Project(typed=TypedEstimate(in_use=True), checks=BRIEF), "Checks")
    app.choose("Truth", "Salmon, with ages")
    app.type("Runs of years", 3)
    assert "must be from -0.9 to 0.9" in app.text()
    app.type("Runs of years", 0.4)
    app.type("Counting error", 0.1)
    app.type("Years", 15)
    app.click(RUN)
    assert "correlated by 0.4, 15 years, counting error 0.1" in app.notices()
    app.tab("More years")
    assert app.plot("Error in λ").traces[0].x.tolist() == [15, 25, 35, 55]
    app.workspace.document.edit("an unrelated edit", fifty_sites())
    assert "settings have changed" not in app.text()
    app.type("Years", 16)
    assert "settings have changed" in app.text()
    saved = app.project.checks
    app.save_as(tmp_path / "checks.metapva")
    app.load(Project())
    app.open_project(tmp_path / "checks.metapva")
    assert app.project.checks == saved != BRIEF


def test_stop_keeps_the_results_so_far(app):
    long = CheckOptions(estimators=EstimatorStudy(mu=0.0, sigma2=0.02, years=10, replicates=20_000))
    app.load(Project(checks=long), "Checks")
    app.click(RUN, wait=False)
    wait_until(lambda: "of 20,000 series" in app.sentence())
    app.workspace.runner.stop_all()
    app.settle()
    assert "Stopped early" in app.text()
    assert app.table("Each estimator, with 10 years")
