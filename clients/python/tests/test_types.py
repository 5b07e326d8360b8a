"""Tests that a value keeps its type on the way to the real program and back."""

import datetime

import numpy as np
import pandas as pd
import pytest

import cinchona

HELD = """
param period = 1 day
param share = 1
output days = period / day
output state = share
simulate { from = 2021-01-01, until = 1 day, engine = ode }
"""


@pytest.mark.parametrize(
    "fortnight",
    [pd.Timedelta(weeks=2), datetime.timedelta(weeks=2), np.timedelta64(2, "W"), "2 weeks"],
)
def test_a_duration_is_one_wherever_it_stands(fortnight: object) -> None:
    model = cinchona.load(text=HELD)
    assert model.run(set={"period": fortnight}).days[0] == 14
    assert model.run(parameters=pd.DataFrame({"period": [fortnight]})).days[0] == 14
    assert model.run(until=fortnight).time.max() == 14


@pytest.mark.parametrize(
    "day", [datetime.date(2021, 1, 11), pd.Timestamp("2021-01-11"), np.datetime64("2021-01-11")]
)
def test_a_date_is_one(day: object) -> None:
    assert cinchona.load(text=HELD).run(until=day).time.max() == 10


def test_numpy_values_are_plain_ones() -> None:
    model = cinchona.load(text=HELD)
    rows = model.run(set={"share": np.array(0.25)}, runs=np.int64(1), uncertainty=np.False_)
    assert rows.state[0] == 0.25
    assert model.run(set=pd.Series({"share": np.float32(0.1)})).state[0] == 0.1
    assert model.run(until=pd.Timestamp("2021-01-02 12:00")).time.max() == 1.5


def test_a_row_of_missing_parameters_is_refused() -> None:
    with pytest.raises(cinchona.CinchonaError, match=r"row 3.*'share' is missing"):
        cinchona.load(text=HELD).run(parameters=pd.DataFrame({"share": [1, None, 3]}))


def test_a_parameter_named_period_comes_back_as_a_number() -> None:
    swept = cinchona.load(text=HELD).sweep({"period": pd.to_timedelta([1, 2], unit="W")})
    assert sorted(set(swept["sweep"].period)) == [7, 14]


def test_a_fiscal_quarter_keeps_its_months() -> None:
    quarters = pd.period_range("2022Q1", periods=2, freq="Q-JUN")
    model = cinchona.load(
        text="""series nets from "nets.csv"
        output given = nets
        simulate { from = 2021-07-01, until = 2022-01-01, by = month }""",
        tables={"nets.csv": pd.DataFrame({"quarter": quarters, "nets": [1.125, 2]})},
    )
    assert list(model.run().given[1:]) == [1.125] * 3 + [2] * 3


def test_a_column_of_durations_keeps_its_unit() -> None:
    weeks = pd.to_timedelta([0, 2], unit="W")
    model = cinchona.load(
        text="""series wait from "wait.csv" { unit = week }
        output days = wait / day
        simulate { until = 14 days, every = 7 days }""",
        tables={"wait.csv": pd.DataFrame({"time": weeks, "wait": weeks})},
    )
    assert list(model.run().days) == [0, 7, 14]
