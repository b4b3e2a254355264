"""The workbench and the scores' pages under the methods for key comparisons."""

from dataclasses import replace
from itertools import product

import pytest
from django.urls import reverse

from ptcoord.evaluation import trials
from ptcoord.evaluation.records.key_comparisons import GuidedChoice
from ptcoord.evaluation.records.outputs import PointEvaluation
from ptcoord.evaluation.records.point_settings import Settings
from ptcoord.metrology.key_comparisons.decision_tree import chosen
from ptcoord.web.scores.choice_tree import choice_trees
from tests.support.key_comparisons.pcb28 import pcb28, split
from tests.support.live import client_of
from tests.support.setting_up import reported

LABELS = {
    "dersimonian-laird": "DerSimonian–Laird",
    "weighted-median": "Weighted median",
    "bayes-gauss": "Bayesian, Gaussian effects",
    "bayes-laplace": "Bayesian, Laplace effects",
}


def url(viewer, route="workbench-point", **query):
    return reverse(route, args=[viewer.comparison.slug, 1, 1], query=query)


def ends(node):
    """The methods at the end of the path that was taken."""
    if not node.branches:
        return [node.label] * node.taken
    return [label for branch in node.branches for label in ends(branch)]


@pytest.mark.parametrize("p", list(product((0.099, 0.1), (0.049, 0.05), (0.049, 0.05))))
def test_the_tree_leads_where_the_evaluation_went(p):
    choice = GuidedChoice(p_homogeneity=p[0], p_normality=p[1], p_symmetry=p[2], method=chosen(*p))
    point = PointEvaluation(measurand="m", point=0, settings=Settings(), choice=choice)
    ((_, root),) = choice_trees(point)
    assert ends(root) == [LABELS[choice.method]]


@pytest.fixture
def evaluated(monkeypatch):
    """The method of each evaluation that the workbench makes."""
    methods, evaluate_point = [], trials.evaluate_point

    def spy(*args, **kwargs):
        point = evaluate_point(*args, **kwargs)
        methods.append(point.settings.reference)
        return point

    monkeypatch.setattr(trials, "evaluate_point", spy)
    return methods


def test_slow_methods_are_fitted_after_the_page_and_only_once(db, evaluated):
    viewer = reported(pcb28(reference="bayes-gauss"))
    client = client_of(viewer.user)
    page = client.get(url(viewer, reference="linear-pool"))
    fitted = [each for each in evaluated if each in trials.SLOW_METHODS]
    assert fitted == ["bayes-gauss", "linear-pool"]
    assert page.text.count("Work these out") == 1
    evaluated.clear()
    rows = client.get(page.context["slow_url"], headers={"HX-Request": "true"})
    # The method in force gives the verdicts against which each row is held.
    assert evaluated == ["bayes-gauss", "bayes-laplace", "weighted-median", "decision-tree"]
    assert rows.text.strip().startswith("<tbody") and "HX-Replace-Url" not in rows
    assert "takes Bayesian, Gaussian effects" in rows.text and "Work these out" not in rows.text
    without_scripts = client.get(page.context["slow_url"])
    first, whole = (each.context["sections"][2].rows for each in (page, without_scripts))
    both = zip(first, rows.context["section"].rows, strict=True)
    joined = [late if early.is_put_off else early for early, late in both]
    # A span counts only for a row that has an obstacle.
    assert [replace(row, span=0) for row in joined] == [replace(row, span=0) for row in whole]
    assert all(row.figures for row in whole)
    assert "Work these out" not in without_scripts.text


def test_least_squares_with_an_outlier_test_comes_after_the_page_too(db, evaluated):
    viewer = reported(pcb28(reference="median", outliers="largest-consistent-subset"))
    client = client_of(viewer.user)
    means = client.get(url(viewer)).context["sections"][0]
    assert (means.heading, means.is_unfinished) == ("Means", True)
    evaluated.clear()
    later = client.get(url(viewer, slow=1, heading="Means"), headers={"HX-Request": "true"})
    assert set(evaluated) == {"median", "least-squares"}
    assert {row.label: row for row in later.context["section"].rows}["Least squares"].figures


def test_a_round_judged_by_z_lists_no_slow_method_and_no_headings(db):
    viewer = reported(pcb28(reference="algorithm-a", verdict="z", sigma_pt=2))
    client = client_of(viewer.user)
    (section,) = client.get(url(viewer)).context["sections"]
    assert not section.heading and not any("Bayes" in row.label for row in section.rows)
    assert client.get(url(viewer, slow=1), headers={"HX-Request": "true"}).status_code == 404
    form = client.get(url(viewer, reference="bayes-gauss")).context["form"]
    assert {"prior", "leave_one_out"} <= {field.name for field in form.usual()}


def test_the_settings_group_the_methods_and_show_the_prior_where_it_applies(db):
    viewer = reported(pcb28())
    address = reverse("evaluation-settings", args=[viewer.comparison.slug])
    for method, shown in (("bayes-laplace", 2), ("linear-pool", 1), ("median", 0)):
        page = client_of(viewer.user).post(address, {"reference": method, "show": "1"})
        in_view = {field.name for field in page.context["form"].usual()}
        assert len(in_view & {"prior", "leave_one_out"}) == shown
    assert '<optgroup label="For key comparisons">' in page.text


def test_each_part_of_a_split_loop_has_its_tree(db):
    viewer = reported(split())
    page = client_of(viewer.user).get(url(viewer, reference="decision-tree"))
    assert [ends(root) for _, root in page.context["trees"]] == [
        [LABELS["bayes-gauss"]],
        [LABELS["dersimonian-laird"]],
    ]


@pytest.mark.browser
def test_the_slow_rows_join_those_that_the_page_has(open_page):
    viewer = reported(pcb28(outliers="largest-consistent-subset"))
    page, tables = open_page(viewer.user), []
    for query in ({"slow": 1}, {}):
        page.goto(url(viewer, reference="linear-pool", **query))
        page.wait_for_function("() => !document.querySelector('.methods .heading a')")
        tables.append(page.locator("table.methods").inner_text())
    assert tables[0] == tables[1] and "Weighted mean" in tables[1]


@pytest.mark.browser
def test_the_slow_rows_arrive_and_can_be_tried(open_page):
    viewer = reported(pcb28())
    page = open_page(viewer.user)
    page.goto(url(viewer))
    page.get_by_text("takes Bayesian, Gaussian effects").wait_for()
    page.get_by_role("link", name="Guided choice").click()
    page.locator(".how-found .chart[data-drawn=true]").nth(1).wait_for()
    page.get_by_text("Work these out").wait_for(state="detached")
    assert page.url.endswith(url(viewer, reference="decision-tree"))
    assert "Gaussian" in page.locator(".taken > .step .method").inner_text()
    assert page.evaluate("document.activeElement.id") == "try-guided-choice"
    assert "On trial" in page.locator("#effect").inner_text()
