"""Against R's boot, and the figures of Loss Data Analytics."""

import json

import numpy as np
import pandas as pd
import pytest
from workloads import SHARED

import ogive as og

pytestmark = pytest.mark.shared


def reference(name):
    return json.loads((SHARED / "reference" / f"{name}.json").read_text())


def assert_intervals(expected, replicates, **options):
    for method in {"normal", "basic", "percentile", "bca", "studentized"} & set(expected):
        result = og.bootstrap_interval(expected["t0"], replicates, method=method, **options)
        assert result.confidence_interval == pytest.approx(
            expected[method], rel=1e-3 if method == "bca" else 1e-9
        ), method
        assert (result.bias, result.standard_error) == pytest.approx(
            (expected["bias"], expected["sd"])
        )


def test_r_s_intervals_from_its_replicates():
    cases = reference("r_boot")
    city = cases["city"]
    for level, expected in city["computed"]["from_replicates"].items():
        assert_intervals(
            expected,
            city["replicates"],
            confidence_level=float(level),
            acceleration=expected["acceleration"],
        )
    for case in cases["gravity"], cases["aircondit"]:
        assert_intervals(
            case["computed"],
            case["replicates"],
            standard_error=np.sqrt(case["computed"]["v0"]),
            replicate_errors=np.sqrt(case["replicate_variances"]),
        )
    for case in reference("claims_replicates")["cases"].values():
        assert_intervals(case, case["replicates"])


def test_the_limits_as_resamples_grow():
    cases = reference("r_boot")
    city = cases["city"]["data"]
    for name, data, statistic in (
        ("city", (city["x"], city["u"]), og.stats.Ratio()),
        ("aircondit", cases["aircondit"]["data"], np.mean),
    ):
        ideal = cases[name]["computed"]["ideal"]
        result = og.bootstrap(data, statistic, n_resamples=10**6, rng=1)
        assert result.standard_error == pytest.approx(ideal["se"], rel=0.005)
        for method in "basic", "percentile", "bca":
            assert result.interval(method).confidence_interval == pytest.approx(
                ideal[method], abs=0.03 * ideal["se"]
            )


@pytest.fixture
def claims():
    return pd.read_csv(SHARED / "data" / "bodily_injury.csv")


def test_the_claims_point_estimates_and_jackknife(claims):
    expected, x = reference("claims"), claims.AmountPaid[claims.Censored == 0]
    for d, row in expected["ler"].items():
        statistic = og.stats.LossEliminationRatio(float(d))
        result = og.jackknife(x, statistic)
        ours = result.estimate, result.bias, result.standard_error, *result.confidence_interval
        assert ours == pytest.approx(
            (row["estimate"], row["bias"], row["se"], *row["ci95_z"]), rel=1e-6
        )
        assert og.bootstrap(x, statistic, rng=1).acceleration == pytest.approx(row["acceleration"])
    for text, row in expected["quantile"].items():
        p = float(text)
        for number in 1, 6, 7:
            assert og.stats.Quantile(p, number)(x) == pytest.approx(row[f"type{number}"], rel=1e-12)
        assert og.stats.TVaR(p)(x) == pytest.approx(row["tvar_strict_type7"], rel=1e-12)
        assert og.stats.ExpectedShortfall(p)(x) == pytest.approx(
            row["expected_shortfall"], rel=1e-12
        )


@pytest.mark.filterwarnings("ignore::ogive.OgiveWarning")
def test_the_claims_bootstrap_within_monte_carlo_error(claims):
    x = claims.AmountPaid[claims.Censored == 0]
    assert np.isfinite(og.bootstrap(x, np.median, rng=1).confidence_interval).all()
    kinds = {
        "table6.3": og.stats.LossEliminationRatio,
        "table6.4": og.stats.Quantile,
        "table6.5": og.stats.TVaR,
    }
    for name, case in reference("claims_replicates")["cases"].items():
        table, argument = name.split("_")
        result = og.bootstrap(x, kinds[table](float(argument[1:])), method="normal", rng=1)
        assert result.standard_error == pytest.approx(case["sd"], rel=0.1), name
        assert result.bias == pytest.approx(case["bias"], abs=4 * case["sd"] / np.sqrt(1000)), name
    for text, row in reference("claims")["km"].items():
        statistic = og.stats.KaplanMeierQuantile(float(text))
        result = og.bootstrap((claims.AmountPaid, claims.Censored), statistic, rng=1)
        assert result.estimate == row["quantile"]
        infinite = 1000 * np.isinf(result.bootstrap_distribution).mean()
        assert infinite == pytest.approx(
            row["infinite_replicates_of_1000"], abs=1 + 4 * np.sqrt(infinite)
        )
