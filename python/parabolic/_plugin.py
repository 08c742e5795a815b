"""SolverFactory("bnb"), built on Pyomo's interface to solvers of the AMPL protocol."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pyomo.environ  # noqa: F401 (registers the .nl writer and the .sol reader)
from pyomo.core.kernel.block import IBlock
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import SolverFactory, TerminationCondition
from pyomo.solvers.plugins.solvers.ASL import ASL

from . import _results
from ._executable import executable
from ._interrupt import first_interrupt_held


class Solver(ASL):  # type: ignore[misc]  # Pyomo declares no types
    """Runs bnb on a Pyomo model. The methods are the steps of Pyomo's solve, in its order."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**{"type": "bnb", **keywords})
        self._metasolver = False
        self._model: Any = None
        self._interrupted = False

    def warm_start_capable(self) -> bool:
        return True

    def _default_executable(self) -> str | None:
        return executable()

    def _presolve(self, model: Any, **keywords: Any) -> None:
        self._model = model
        # Pyomo restores the options after each solve.
        self.options.solver = "bnb"
        if isinstance(self.options.off, (list, tuple, set)):
            self._join_names_of_off()
        # The .nl file always has the variables' values, and bnb always starts from them.
        keywords.pop("warmstart", None)
        # Pyomo would kill the process at its limit, and lose the point.
        self._seconds = keywords.pop("timelimit", None)
        super()._presolve(model, **keywords)

    def _join_names_of_off(self) -> None:
        """Write the option off as bnb reads it. It takes no empty list."""
        names = self.options.pop("off")
        if names:
            self.options.off = ",".join(names)

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        command = super().create_command_line(executable, problem_files)
        # The arguments have the same options, and need no quoting.
        del command.env["bnb_options"]
        if self._seconds is not None:
            command.cmd.append(f"time_limit={self._seconds}")
        return command

    def _execute_command(self, command: Any) -> Any:
        with first_interrupt_held() as interrupted:
            outcome = super()._execute_command(command)
        self._interrupted = interrupted.is_set()
        return outcome

    def process_output(self, rc: int) -> Any:
        results = super().process_output(rc)
        _results.set_status(results)
        if self._smap_id is not None:  # a model that is given as a file has no symbols
            _results.set_problem(results, self._symbols(), Path(self._soln_file).read_text(errors="replace"))
        return results

    def _postsolve(self) -> Any:
        results = super()._postsolve()
        self._model = None
        if self._interrupted and results.solver.termination_condition != TerminationCondition.userInterrupt:
            raise KeyboardInterrupt  # bnb ended for another reason, so the Ctrl-C is still unanswered
        if self._load_solutions and len(results.solution) == 0:
            StaleFlagManager.mark_all_as_stale()
        return results

    def _symbols(self) -> dict[str, Any]:
        """Return the model's components by their names in the .nl file, such as v0, c0 and o0."""
        if isinstance(self._model, IBlock):
            symbol_maps = getattr(self._model, "._symbol_maps")
        else:
            symbol_maps = self._model.solutions.symbol_map
        return dict(symbol_maps[self._smap_id].bySymbol)


SolverFactory.register("bnb", doc="The global QCQP solver of the package parabolic")(Solver)
