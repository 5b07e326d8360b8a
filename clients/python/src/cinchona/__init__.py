"""Runs, fits and optimises disease models in one Cinchona process, which ends with Python."""

from cinchona._errors import CinchonaError, CinchonaWarning
from cinchona._model import Model, load, redraw
from cinchona._process import stop
from cinchona._results import Fit, Results

__all__ = ["CinchonaError", "CinchonaWarning", "Fit", "Model", "Results", "load", "redraw", "stop"]
