"""Solves models through the installed wheel and the real Pyomo."""

from __future__ import annotations

import contextlib
import importlib
import io
import logging
import math
import os
import random
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from typing import Any
from unittest import mock

from project import version
from support import new_folder, pip, wheel

try:
    import pyomo.environ as pyo
    import pyomo.kernel as kernel
    from pyomo.common.errors import ApplicationError
    from pyomo.common.log import LoggingIntercept
    from pyomo.common.tempfiles import TempfileManager
except ModuleNotFoundError:
    raise unittest.SkipTest("Pyomo is not installed") from None

SITE = new_folder()

# A constant for objectives, with more digits than the message of bnb shows.
OFFSET = 1000.123456789012


def setUpModule() -> None:
    pip("install", "--no-index", "--target", SITE, wheel())
    sys.path.insert(0, str(SITE))
    importlib.import_module("parabolic")
    TempfileManager.tempdir = str(new_folder())
    logging.getLogger("pyomo.core").setLevel(logging.ERROR)  # it warns of each solve without a point


def field(sense: Any) -> Any:
    """Return a model whose optimum is at x = 6 and y = 3: OFFSET + 18 if maximised, and OFFSET - 18 if minimised."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(0, 10))
    model.y = pyo.Var(bounds=(0, 10))
    model.fence = pyo.Constraint(expr=model.x + 2 * model.y <= 12)
    model.area = pyo.Expression(expr=model.x * model.y)
    model.objective = pyo.Objective(expr=OFFSET - int(sense) * model.area, sense=sense)
    return model


def hard(sense: Any) -> Any:
    """Return a model that starts from a feasible point, and that no test could wait for: a market split."""
    draw = random.Random(1)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(70), domain=pyo.Binary, initialize=1)
    model.miss = pyo.Var(range(8), bounds=(0, 1e4), initialize=1e4)
    model.rows = pyo.ConstraintList()
    for miss in model.miss.values():
        weights = [draw.randrange(100) for _ in model.x]
        excess = sum(weight * x for weight, x in zip(weights, model.x.values())) - sum(weights) // 2
        model.rows.add(excess <= miss)
        model.rows.add(-excess <= miss)
    model.objective = pyo.Objective(expr=OFFSET + int(sense) * sum(model.miss.values()), sense=sense)
    return model


def solve(model: Any, **keywords: Any) -> Any:
    return pyo.SolverFactory("bnb").solve(model, **keywords)


def bounds(results: Any) -> tuple[float, float]:
    return results.problem.lower_bound, results.problem.upper_bound


def incumbent_and_bound(results: Any) -> tuple[float, float]:
    lower, upper = bounds(results)
    return (upper, lower) if results.problem.sense == pyo.minimize else (lower, upper)


def log_of(model: Any, **keywords: Any) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as out:
        solve(model, tee=True, **keywords)
    return out.getvalue()


class SolverTest(unittest.TestCase):
    def test_solver_is_the_installed_binary(self) -> None:
        solver = pyo.SolverFactory("bnb")
        self.assertTrue(solver.available())
        self.assertEqual(Path(solver.executable()).parent, SITE / "bin")
        self.assertEqual(".".join(map(str, solver.version()[:3])), version())

    def test_solver_without_a_binary_is_unavailable(self) -> None:
        with mock.patch("parabolic._plugin.executable", return_value=None):
            self.assertFalse(pyo.SolverFactory("bnb").available(exception_flag=False))

    def test_generic_interface_still_works(self) -> None:
        model = field(pyo.maximize)
        pyo.SolverFactory("asl:bnb", executable=pyo.SolverFactory("bnb").executable()).solve(model)
        self.assertAlmostEqual(model.objective(), OFFSET + 18, delta=0.2)

    def test_tee_shows_the_log(self) -> None:
        self.assertIn("optimal solution", log_of(field(pyo.maximize)))

    def test_off_is_a_text_or_a_list(self) -> None:
        for names in ["rounding,rlt", "rounding, rlt", ["rounding", "rlt"]]:
            self.assertIn("Off        rlt, rounding", log_of(field(pyo.maximize), options={"off": names}))
        self.assertNotIn("Off  ", log_of(field(pyo.maximize), options={"off": []}))

    def test_suffix_gives_priorities(self) -> None:
        for datatype in [pyo.Suffix.INT, pyo.Suffix.FLOAT]:
            model = field(pyo.maximize)
            model.priority = pyo.Suffix(direction=pyo.Suffix.EXPORT, datatype=datatype)
            model.priority[model.y] = 10
            self.assertIn("Priorities 1 of 2 variables, from the suffix priority", log_of(model))

    def test_option_may_be_any_path(self) -> None:
        path = new_folder() / "the 'best' point.sol"
        solve(field(pyo.maximize), options={"o": path}, symbolic_solver_labels=True)
        self.assertRegex(path.read_text(), r"(?m)^x ")

    def test_unknown_option_is_named(self) -> None:
        with LoggingIntercept(module="pyomo.opt") as log, self.assertRaises(ApplicationError):
            solve(field(pyo.maximize), options={"colour": 1})
        self.assertIn('"colour"', log.getvalue())


class AnswerTest(unittest.TestCase):
    def test_bounds_enclose_the_optimum(self) -> None:
        for sense, optimum in [(pyo.minimize, OFFSET - 18), (pyo.maximize, OFFSET + 18)]:
            with self.subTest(sense):
                model = field(sense)
                results = solve(model, options={"gap": 1e-7})
                self.assertTrue(pyo.check_optimal_termination(results))
                self.assertEqual(results.problem.sense, sense)
                incumbent, bound = incumbent_and_bound(results)
                self.assertAlmostEqual(incumbent, model.objective(), places=10)
                self.assertAlmostEqual(incumbent, optimum, delta=2e-4)
                self.assertAlmostEqual(bound, optimum, delta=2e-4)
                self.assertLessEqual(int(sense) * (bound - optimum), 1e-10)

    def test_dual_is_the_slope_of_the_objective(self) -> None:
        # A fence of length f encloses f² / 8, whose slope at 12 is 3.
        for sense, slope in [(pyo.minimize, -3), (pyo.maximize, 3)]:
            with self.subTest(sense):
                model = field(sense)
                model.slack = pyo.Constraint(expr=model.x - model.y <= 9)
                model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
                solve(model)
                self.assertEqual((model.x.value, model.y.value), (6, 3))
                self.assertEqual((model.dual[model.fence], model.dual[model.slack]), (slope, 0))

    def test_point_can_be_loaded_later(self) -> None:
        model = field(pyo.maximize)
        results = solve(model, load_solutions=False)
        self.assertIsNone(model.x.value)
        model.solutions.load_from(results)
        self.assertAlmostEqual(results.problem.lower_bound, model.objective(), places=10)

    def test_objective_may_have_fixed_and_cancelled_variables(self) -> None:
        model = field(pyo.maximize)
        model.y.fix(2)
        model.unused = pyo.Var()
        model.price = pyo.Param(initialize=0, mutable=True)
        model.objective.expr += model.price * model.unused
        self.assertAlmostEqual(solve(model).problem.lower_bound, OFFSET + 16, places=4)

    def test_bounds_are_of_the_chosen_objective(self) -> None:
        model = field(pyo.maximize)
        model.second = pyo.Objective(expr=model.x - model.y)
        results = solve(model, options={"objno": 2})
        self.assertEqual(results.problem.sense, pyo.minimize)
        self.assertAlmostEqual(results.problem.upper_bound, -6, places=3)
        self.assertEqual(bounds(solve(model, options={"objno": 0})), (-math.inf, math.inf))

    def test_kernel_model(self) -> None:
        model = kernel.block()
        model.x = kernel.variable(lb=-1, ub=2)
        model.objective = kernel.objective(-model.x**2)
        self.assertAlmostEqual(solve(model).problem.upper_bound, -4, places=4)
        self.assertAlmostEqual(model.x.value, 2, places=4)

    def test_infeasible_model_keeps_no_solution(self) -> None:
        for sense, worst in [(pyo.minimize, math.inf), (pyo.maximize, -math.inf)]:
            with self.subTest(sense):
                model = field(sense)
                solve(model)
                model.large = pyo.Constraint(expr=model.area >= 19)
                results = solve(model)
                self.assertEqual(results.solver.termination_condition, "infeasible")
                self.assertEqual(bounds(results), (worst, worst))
                self.assertEqual(len(model.solutions), 0)
                self.assertTrue(model.x.stale)

    def test_unbounded_model(self) -> None:
        for sense, best in [(pyo.minimize, -math.inf), (pyo.maximize, math.inf)]:
            with self.subTest(sense):
                model = field(sense)
                model.free = pyo.Var()
                model.objective.expr += model.free
                results = solve(model)
                self.assertEqual(results.solver.termination_condition, "unbounded")
                self.assertEqual(bounds(results), (best, best))


class LimitTest(unittest.TestCase):
    def test_limit_keeps_the_point_and_the_bound(self) -> None:
        for sense in [pyo.minimize, pyo.maximize]:
            with self.subTest(sense):
                model = hard(sense)
                results = solve(model, options={"node_limit": 3, "threads": 1}, warmstart=True)
                self.assertEqual(results.solver.termination_condition, "maxEvaluations")
                self.assertEqual(len(model.solutions), 1)
                incumbent, bound = incumbent_and_bound(results)
                self.assertAlmostEqual(incumbent, model.objective(), places=9)
                self.assertAlmostEqual(bound, OFFSET, delta=1e-3)

    def test_time_limit_is_for_one_solve(self) -> None:
        solver = pyo.SolverFactory("bnb")
        model = field(pyo.maximize)
        results = solver.solve(model, timelimit=0, options={"time_limit": 1000}, load_solutions=False)
        self.assertEqual(results.solver.termination_condition, "maxTimeLimit")
        self.assertEqual(solver.solve(model).solver.termination_condition, "optimal")

    def test_limit_without_a_point_loads_nothing(self) -> None:
        model = hard(pyo.minimize)
        model.x.set_values(dict.fromkeys(model.x, None))
        model.miss.fix(0)
        model.objective.expr += model.x[0]
        results = solve(model, options={"node_limit": 1, "threads": 1})
        self.assertEqual(results.solver.termination_condition, "maxEvaluations")
        self.assertEqual(results.solver.status, "warning")
        self.assertEqual(len(model.solutions), 0)
        self.assertAlmostEqual(results.problem.lower_bound, OFFSET, delta=1e-3)
        self.assertEqual(results.problem.upper_bound, math.inf)

    @unittest.skipIf(os.name == "nt", "Windows has no process groups to signal")
    def test_interrupt_keeps_the_point(self) -> None:
        program = """if True:
            import signal, parabolic, test_plugin as t
            signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts without it
            model = t.hard(t.pyo.minimize)
            results = t.solve(model, tee=True, options={"threads": 1, "time_limit": 60})
            print(results.solver.termination_condition, len(model.solutions))
        """
        with subprocess.Popen(
            [sys.executable, "-u", "-c", program],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            stdout=subprocess.PIPE,
            text=True,
            start_new_session=True,
        ) as process:
            assert process.stdout is not None
            next(line for line in process.stdout if line.startswith("*"))  # the log's mark of a point
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            self.assertEqual(process.stdout.readlines()[-1], "userInterrupt 1\n")
