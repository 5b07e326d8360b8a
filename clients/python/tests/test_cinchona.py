"""Tests the installed package against the real program, which CINCHONA_HOME names."""

import io
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest

import cinchona
from cinchona._process import find_program

DECAY = """
param leaving = 0.2 ~ uniform(0.05, 0.5)
compartment A = 100
reaction leave: A -> nothing at leaving
simulate { until = 4, engine = ode }
"""


def test_cambodia_has_the_numbers_of_the_command_line() -> None:
    model = "library:malaria/cambodia.cin"
    words = [find_program(), "run", model, "--runs", "2", "--until", "30", "--out", "-"]
    printed = pd.read_csv(io.BytesIO(subprocess.check_output(words)), float_precision="round_trip")
    rows = cinchona.load(model).run(runs=2, until=30)
    pd.testing.assert_frame_equal(rows, printed, check_dtype=False, check_exact=True)


def test_a_batch_runs_each_row_in_turn() -> None:
    rows = cinchona.load(text=DECAY).run(parameters=pd.DataFrame({"leaving": [0.1, 1 / 3]}))
    expected = [100 * math.exp(-4 * rate) for rate in (0.1, 1 / 3)]
    assert list(rows.A[rows.time == 4]) == pytest.approx(expected)


def test_a_data_frame_stands_in_for_a_table() -> None:
    tables = {"counts.csv": pd.DataFrame({"time": [1, 2, 3, 4], "y": [80, None, 56, 44]})}
    model = cinchona.load(text=DECAY + 'observe y from "counts.csv" ~ poisson(A)', tables=tables)
    fit = model.fit(draws=500)
    assert fit.verdict["trust"] == "yes"
    assert fit.draws["leaving"].shape == (4, 500)
    assert fit["estimates"].estimate[0] == pytest.approx(0.2, rel=0.05)
    assert model.run(posterior=fit, runs=7).run.max() == 7
    with pytest.raises(cinchona.CinchonaError, match="reads no table"):
        cinchona.load(text=DECAY, tables=tables)


def test_sweeps_and_plans_work() -> None:
    model = cinchona.load(text=DECAY)
    assert len(model.sweep({"leaving": [0.1, 0.2, 0.3]})["sweep"]) == 3
    plan = model.optimise(minimise="A", vary={"leaving": "0.1:0.3"})["plan"]
    assert plan.value[0] == pytest.approx(0.3)


def test_an_edit_to_the_file_is_seen(tmp_path: Path) -> None:
    file = tmp_path / "decay.cin"
    file.write_text(DECAY)
    model = cinchona.load(file)
    assert model.run().A[0] == 100
    file.write_text(DECAY.replace("100", "7"))
    assert model.run().A[0] == 7


def test_a_fault_has_its_code_and_place() -> None:
    with pytest.raises(cinchona.CinchonaError) as caught:
        cinchona.load(text="param a = 1\noutput b = c")
    assert (caught.value.code, caught.value.line, caught.value.column) == ("C201", 2, 12)
    with pytest.raises(cinchona.CinchonaError) as caught:
        cinchona.load(text=DECAY).run(set={"leaving": -1})
    assert (caught.value.code, caught.value.line) == ("C601", 4)


def test_an_interrupt_stops_the_work_and_the_model_stays() -> None:
    def interrupt(done: int, total: int) -> None:
        raise KeyboardInterrupt

    model = cinchona.load("library:sir.cin")
    with pytest.raises(KeyboardInterrupt):
        model.run(engine="exact", runs=10**7, every=160, progress=interrupt)
    assert len(model.run(engine="ode")) == 161


def test_no_process_outlives_a_client_that_is_killed() -> None:
    script = (
        "import cinchona, os; model = cinchona.load('library:sir.cin');"
        "print(cinchona._process._server.process.pid, flush=True);"
        "model.run(engine='exact', runs=10**7, every=160, progress=lambda *_: os._exit(0))"
    )
    server = subprocess.check_output([sys.executable, "-c", script], text=True).strip()
    for _ in range(200):
        state = subprocess.run(["ps", "-o", "stat=", "-p", server], capture_output=True).stdout
        if state.strip()[:1] in (b"", b"Z"):
            return
        time.sleep(0.1)
    pytest.fail("the server still runs")


def test_a_missing_program_is_explained(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("CINCHONA_HOME", os.devnull)
    with pytest.raises(cinchona.CinchonaError, match="unpack Cinchona's archive"):
        find_program()


def test_a_report_is_drawn_again_with_a_map(tmp_path: Path) -> None:
    model = cinchona.load(text=DECAY + "set place\nplace north\noutput left[p in place] = A\n")
    outline = {"type": "Polygon", "coordinates": [[[0, 0], [1, 0], [1, 1], [0, 0]]]}
    shape = {"properties": {"name": "North"}, "geometry": outline}
    shapes = tmp_path / "places.geojson"
    shapes.write_text(
        json.dumps({"type": "FeatureCollection", "features": [{"type": "Feature", **shape}]})
    )
    results = model.write_report()
    assert "name" in cinchona.redraw(results, map=shapes, map_by="name")
    assert '"member":"north"' in results.report.read_text("utf-8")


def test_options_come_from_the_table_of_the_command_line() -> None:
    model = cinchona.load(text=DECAY + "output left = A\n")
    assert set(model.sensitivity(factor=[0.5, 2])["sensitivity"]["factor"]) == {0.5, 2}
    best = model.optimise(vary="leaving=0.1,0.2,0.3", minimize="left", at_least="left=40")
    assert list(best["plan"]["value"]) == [0.2]
    assert "histories" in cinchona.load("library:sir.cin").write_report(histories=2).tables
