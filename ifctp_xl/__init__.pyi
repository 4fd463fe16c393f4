from .api import (
    compare as compare,
    evaluate as evaluate,
    export as export,
    frontier as frontier,
    risk as risk,
    scenarios as scenarios,
    solve as solve,
)
from .methods.analysis.compare import Comparison as Comparison
from .methods.analysis.frontier import Frontier as Frontier
from .methods.uncertainty.risk import Risk as Risk
from .model.control import Control as Control
from .model.errors import (
    IfctpError as IfctpError,
    InputError as InputError,
    NoPlanError as NoPlanError,
    TimeLimitError as TimeLimitError,
)
from .model.interval import Interval as Interval
from .model.plan import Plan as Plan
from .model.problem import Problem as Problem
from .model.result import Result as Result, Status as Status
from .model.version import __version__ as __version__
