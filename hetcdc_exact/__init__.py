"""Exact loads, bounds and sizes for Xu and Tao's heterogeneous coded distributed computing scheme.

Equation numbers are those of F. Xu and M. Tao, "Heterogeneous Coded Distributed Computing: Joint Design of
File Allocation and Function Assignment".

Examples:
    >>> communication_load(["1/5", "1/3", "1/3", "1/2"], ["1/8", "1/4", "1/6", "11/24"])
    Fraction(4171, 7260)
"""

import hetcdc_exact._support.startup  # noqa: F401
from hetcdc_exact._interface.least_load import least_load
from hetcdc_exact._least_load.least import LeastLoad
from hetcdc_exact._numbers.text import decimal_text, fraction_text
from hetcdc_exact.assignment import function_assignment
from hetcdc_exact.bounds import LowerBound, certified_lower_bound, lower_bound
from hetcdc_exact.capacities import loads_from_capacities
from hetcdc_exact.cluster import Allocation, SubBatch, allocate
from hetcdc_exact.enumeration import LoadBreakdown, Message, enumerate_load, messages
from hetcdc_exact.errors import BudgetError, InputError, LimitError
from hetcdc_exact.load import (
    communication_load,
    computation_aware_load,
    homogeneous_load,
    homogeneous_optimum,
    shuffle_aware_load,
    uncoded_load,
)
from hetcdc_exact.sizes import (
    Fit,
    estimated_files,
    estimated_functions,
    fit_files,
    fit_functions,
    min_files,
    min_files_factors,
    min_functions,
)

__version__ = "0.4.0"

__all__ = [
    "Allocation",
    "BudgetError",
    "Fit",
    "InputError",
    "LeastLoad",
    "LimitError",
    "LoadBreakdown",
    "LowerBound",
    "Message",
    "SubBatch",
    "allocate",
    "certified_lower_bound",
    "communication_load",
    "computation_aware_load",
    "decimal_text",
    "enumerate_load",
    "estimated_files",
    "estimated_functions",
    "fit_files",
    "fit_functions",
    "fraction_text",
    "function_assignment",
    "homogeneous_load",
    "homogeneous_optimum",
    "least_load",
    "loads_from_capacities",
    "lower_bound",
    "messages",
    "min_files",
    "min_files_factors",
    "min_functions",
    "shuffle_aware_load",
    "uncoded_load",
]
