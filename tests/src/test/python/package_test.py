"""The installed wheel. PythonTest runs this in an empty folder, with EXAMPLES set."""
import json
import multiprocessing
import os
import pathlib
import signal
import subprocess
import sys
import tempfile
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor

import mimflow
import numpy as np
import scipy.optimize
import scipy.sparse.linalg
from numpy.testing import assert_allclose

EXAMPLES = pathlib.Path(os.environ["EXAMPLES"])
COMMAND = pathlib.Path(sys.executable).with_name("mimflow")
CAPTURED = {"capture_output": True, "text": True, "timeout": 200}


def box(**changes):
    """p = 1 - x / 2, with a flow of half the permeability."""
    return {
        "mesh": {"cells": [4, 2], "upper": [2, 1]},
        "order": 2,
        "material": [{"permeability": 1}],
        "boundary": [{"region": "left", "pressure": 1}, {"region": "right", "pressure": 0}],
        **changes,
    }


def layered(values, cells=(4, 2)):
    grid = {"cells": cells, "spacing": np.array([2, 1]) / cells}
    return box(fields={"k": {"values": values, "grid": grid}}, material={"permeability": "k"})


def flow(case):
    return mimflow.solve(case).report["boundary_flux"]["right"]


def python(code, **environment):
    return subprocess.run(
        [sys.executable, "-c", code], env={**os.environ, **environment}, **CAPTURED
    )


class Cases(unittest.TestCase):
    def refuses(self, case, words, **options):
        with self.assertRaises(mimflow.InputError) as caught:
            mimflow.solve(case, **options)
        self.assertIn(words, str(caught.exception))

    def test_arrays_run_with_x_fastest(self):
        in_series, side_by_side = np.tile([1, 2, 4, 4], (2, 1)), np.repeat([[1.0], [3]], 4, axis=1)
        for values in (in_series, in_series.ravel(), np.asfortranarray(in_series, np.float32)):
            self.assertAlmostEqual(flow(layered(values)), 1, places=9)
        self.assertAlmostEqual(flow(layered(3 * side_by_side)), 3, places=9)
        self.refuses(layered(in_series.T), "case: fields.k.values: values has the shape [4, 2]")
        self.refuses(layered(np.ma.masked_equal(in_series, 2)), "item 1 of values")
        self.refuses(layered([[1, 2, 3, 4], [1]]), "differ in length")

    def test_samples_keep_the_shape_of_the_points(self):
        result = mimflow.solve(box())
        points = np.random.default_rng(1).random((30, 20, 2))
        assert_allclose(result.pressure(points), 1 - points[..., 0] / 2, atol=1e-9)
        assert_allclose(result.flux(points), np.broadcast_to([0.5, 0], points.shape), atol=1e-9)
        self.assertEqual(result.flux([1, 1]).shape, (2,))
        self.assertEqual(result.pressure(np.zeros((0, 2))).shape, (0,))
        for bad in ([[3, 0]], [[1]], np.zeros((2, 5)), [[np.nan, 0]], "here"):
            self.assertRaises(mimflow.InputError, result.pressure, bad)

    def test_parameters_sweeps_and_sensitivities(self):
        case = box(parameters={"k": 1}, material={"permeability": "k"})
        result = mimflow.solve(case, set={"k": 4}, sensitivity="boundary_flux.right")
        self.assertAlmostEqual(result.report["sensitivity"]["k"], 0.5)
        assert_allclose(result.sensitivity_map(), np.full(8, 2 / 8))
        runs = mimflow.run("sweep", case, set={"k": np.array([2, 6])})["runs"]
        assert_allclose([run["results"]["boundary_flux.right"] for run in runs], [1, 3])

    def test_scipy_and_fit_find_the_same_permeability(self):
        case = box(
            parameters={"k": {"value": 0.1, "fit": True, "max": 50}},
            material={"permeability": "k"},
            observation=[{"key": "boundary_flux.right", "value": 1.5}, {"at": [1, 1], "value": 0}],
        )
        self.assertAlmostEqual(mimflow.fit(case).report["parameters"]["k"]["value"], 3, places=2)
        objective = mimflow.Objective(case)
        best = scipy.optimize.minimize(
            objective, objective.start, jac=True, bounds=objective.bounds
        )
        self.assertAlmostEqual(objective.values(best.x)["k"], 3, places=4)
        assert_allclose(objective.residuals(best.x), [0, -0.5], atol=1e-4)
        self.assertRaisesRegex(mimflow.InputError, "takes 1 finite number", objective, [1, 2])

    def test_a_fitted_field_has_the_shape_of_its_values(self):
        values = np.arange(1.0, 9).reshape(2, 4)
        case = layered(values) | {"observation": {"at": [1, 1], "value": 0, "error": 1}}
        case["fields"]["k"]["fit"] = {"length": 1}
        objective = mimflow.Objective(case)
        assert_allclose(objective.values(objective.start)["k"], values)

    def test_errors_name_the_key(self):
        self.refuses(box(material=[{"permeabilty": 1}]), "case: material[0].permeabilty: unknown")
        self.refuses(box(material=[{"permeability": abs}]), "case: material[0].permeability: ")
        self.refuses(box(order=2.5), "case: order: ")
        self.refuses(box(), "--order", ordre=2)
        self.refuses(box(), "mpirun", solver="petsc")
        self.refuses(3, "a path or a dict")
        looped = box()
        looped["fluid"] = looped
        self.refuses(looped, "holds itself")
        with self.assertRaises(mimflow.ResourceError):
            mimflow.solve(box(), refine=12, order=30)

    def test_the_command_says_what_python_says(self):
        file = pathlib.Path("bad \u00e9.toml").resolve()
        file.write_text("mesh = 'none.msh'")
        said = subprocess.run([COMMAND, "solve", file], **CAPTURED)
        self.assertEqual(said.returncode, 2)
        self.refuses(file.name, said.stderr.removeprefix("error: ").strip())
        ring = EXAMPLES / "ring/case.toml"
        printed = json.loads(subprocess.run([COMMAND, "solve", ring, "--json"], **CAPTURED).stdout)
        self.assertEqual(printed["boundary_flux"], mimflow.solve(ring).report["boundary_flux"])

    def test_warnings_point_at_the_caller(self):
        case = box(material={"permeability": 1, "porosity": 0.2}, particle={"region": "right"})
        with self.assertWarnsRegex(mimflow.InputWarning, "no particle") as caught:
            mimflow.solve(case)
        self.assertEqual(caught.filename, __file__)
        with warnings.catch_warnings():
            warnings.simplefilter("error", mimflow.InputWarning)
            mimflow.solve(box())

    def test_other_commands_and_options(self):
        tensor = mimflow.run("upscale", layered([[1] * 4, [3] * 4]))["effective_permeability"]
        assert_allclose(tensor, [[2, 0], [0, 1.5]], atol=1e-8)
        runs = mimflow.run("converge", box(), orders=range(1, 3))["runs"]
        self.assertEqual([run["order"] for run in runs], [1, 2])
        bounds = mimflow.solve(box(), bounds=True, accuracy=None).report["bounds"]["flow"]
        assert_allclose([bounds["lower"], bounds["upper"]], 0.5, rtol=1e-6)

    def test_tables_and_files_of_a_transient_case(self):
        case = box(
            material={"permeability": 1, "storage": 1, "porosity": 0.25},
            probe={"name": "=P", "at": np.array([1, 0.5])},
            particle={"name": "A", "at": (0, 0.5)},
            time={"end": 50, "initial_pressure": 0, "outputs": [1]},
        )
        home = os.getcwd()
        with tempfile.TemporaryDirectory() as folder, self.assertWarns(mimflow.InputWarning):
            os.chdir(folder)
            try:
                result = mimflow.solve(case, output=["a.pvd", pathlib.Path("a.csv")])
                for _ in range(2):
                    result.write("b.vtu")
                self.assertRaisesRegex(mimflow.InputError, "output", result.write, "b.pvd")
                files = sorted(os.listdir())
                headings = pathlib.Path("a.csv").read_text().splitlines()[0]
            finally:
                os.chdir(home)
        self.assertEqual(files, [*(f"a-000{i}.vtu" for i in range(3)), "a.csv", "a.pvd", "b.vtu"])
        history, paths = result.table("history"), result.table("paths")
        self.assertEqual(",".join(history), headings.replace("'", ""))
        assert_allclose(history["=P"][[0, -1]], [0, 0.5], atol=1e-6)
        assert_allclose(history["inflow boundary left"][[0, -1]], [np.nan, 0.5], atol=1e-6)
        assert_allclose(paths["x"], 2 * paths["time"], atol=1e-5)
        assert_allclose(result.table("probes")["flux_x"], [0.5], atol=1e-6)
        assert_allclose(result.table("budget")["in"].sum(), 0.5, atol=1e-6)
        self.assertRaisesRegex(mimflow.InputError, "steady", result.matrices)
        self.assertRaisesRegex(mimflow.InputError, "time", mimflow.solve(box()).table, "history")

    def test_scipy_solves_the_matrices(self):
        parts = mimflow.solve(EXAMPLES / "ring/case.toml").matrices()
        unknowns = scipy.sparse.linalg.spsolve(parts["system"], parts["rhs"])
        assert_allclose(parts["outflows"] @ unknowns, np.array([-1, 1]) * np.pi / np.log(4))
        assert_allclose(parts["incidence"] @ unknowns[: parts["mass"].shape[0]], 0, atol=1e-12)

    def test_the_plot_holds_the_field(self):
        result = mimflow.solve(box())
        axes = result.plot()
        assert_allclose(axes.collections[0].get_clim(), [0, 1], atol=1e-4)
        assert_allclose(axes.dataLim.extents, [0, 0, 2, 1], atol=1e-12)
        assert_allclose(result.plot("flux").collections[0].get_array(), 0.5, atol=1e-8)
        self.assertRaisesRegex(mimflow.InputError, "pressure", result.plot, "presure")
        solid = mimflow.solve(box(mesh={"cells": [1, 1, 1], "upper": [1, 1, 1]}))
        self.assertRaisesRegex(mimflow.InputError, "ParaView", solid.plot)

    def test_the_example_finds_the_geometric_mean(self):
        said = subprocess.run([sys.executable, EXAMPLES / "python/random_fields.py"], **CAPTURED)
        self.assertAlmostEqual(float(said.stdout.split()[0]), 1, delta=0.02)
        self.assertTrue(pathlib.Path("flux.png").read_bytes().startswith(b"\x89PNG"))


class Elements(unittest.TestCase):
    def test_the_divergence_commutes_with_reduction(self):
        for dimension in (2, 3):
            flux, volume = (mimflow.Element(form, dimension, 3) for form in ("flux", "volume"))
            at, weights = flux.functionals()
            q = (weights * (at**3).T[flux.components]).sum(axis=1)
            at, weights = volume.functionals()
            assert_allclose(
                flux.incidence("volume") @ q, weights @ (3 * at**2).sum(1), atol=1e-12
            )
            point, first = [0.3, -0.6, 0.8][:dimension], flux.components == 0
            slope = flux.tabulate(point, derivative=[1] + [0] * (dimension - 1))
            assert_allclose(flux.tabulate(point)[first] @ q[first], 0.3**3)
            assert_allclose(slope[first] @ q[first], 3 * 0.3**2)
            assert_allclose(q @ flux.mass() @ q, dimension * 2**dimension / 7)
        assert_allclose(flux.nodes, [-1, -(0.2**0.5), 0.2**0.5, 1])

    def test_bad_elements_are_refused(self):
        for arguments in (("flow", 2, 1), ("flux", 4, 1), ("flux", 2, 0), ("flux", 2, 2**40)):
            self.assertRaises(mimflow.InputError, mimflow.Element, *arguments)
        self.assertRaises(mimflow.InputError, mimflow.Element("flux", 2, 1).incidence, "point")


class Processes(unittest.TestCase):
    def test_threads_and_forks_get_their_own_answers(self):
        kept = mimflow.solve(box())
        cases = [box(material={"permeability": k}) for k in range(1, 9)]
        with ThreadPoolExecutor(4) as threads:
            assert_allclose(list(threads.map(flow, cases)), np.arange(1, 9) / 2)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert_allclose(pool.map(flow, cases), np.arange(1, 9) / 2)
        assert_allclose(kept.pressure([1, 1]), 0.5)

    def test_ctrl_c_stops_a_solve_and_keeps_earlier_results(self):
        endless = box(
            material={"permeability": 1, "storage": 1},
            time={"end": 1, "initial_pressure": 0, "max_step": 2e-6},
            refine=4,
        )
        code = f"""
import mimflow, os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
kept = mimflow.solve({box()})
threading.Timer(1, os.killpg, (0, signal.SIGINT)).start()
try:
    mimflow.solve({endless})
except KeyboardInterrupt:
    print(round(float(kept.pressure([1, 1])), 6))
"""
        # A terminal signals the whole group.
        said = subprocess.run([sys.executable, "-c", code], start_new_session=True, **CAPTURED)
        self.assertEqual((said.stdout, said.stderr), ("0.5\n", ""))

    def test_results_are_freed(self):
        # Each holds a field of 8 MB.
        code = f"""
import mimflow, numpy
case = {layered(0, (1000, 1000)) | {"fields": None}}
grid = {{"cells": [1000, 1000], "spacing": [0.002, 0.001]}}
case["fields"] = {{"k": {{"values": numpy.ones((1000, 1000)), "grid": grid}}}}
for _ in range(25):
    mimflow.solve(case)
"""
        said = python(code, MIMFLOW_JAVA_OPTS="-Xmx100m -Xmn8m")
        self.assertEqual(said.returncode, 0, said.stderr)

    def test_a_java_that_ends_is_started_again(self):
        lost = mimflow.solve(box())
        os.kill(mimflow._session.current()._process.pid, signal.SIGKILL)
        self.assertRaisesRegex(mimflow.Error, "solve again", lost.pressure, [1, 1])
        self.assertAlmostEqual(flow(box()), 0.5)

    def test_a_missing_or_old_java_is_named(self):
        old = pathlib.Path("old/bin/java").resolve()
        old.parent.mkdir(parents=True)
        old.write_text("#!/bin/sh\necho 'java full version \"1.8.0_402-b06\"' >&2\n")
        old.chmod(0o755)
        for words, environment in (
            ("on the PATH; install Java 17", {"JAVA_HOME": "", "PATH": "/nowhere"}),
            ("is Java 8; install Java 17", {"JAVA_HOME": str(old.parents[1])}),
            ("Invalid maximum heap", {"MIMFLOW_JAVA_OPTS": "-Xmxlots"}),
        ):
            self.assertIn(words, python("import mimflow; mimflow.solve({})", **environment).stderr)
            said = subprocess.run([COMMAND, "--help"], env=os.environ | environment, **CAPTURED)
            self.assertIn(words, said.stderr)


unittest.main()
