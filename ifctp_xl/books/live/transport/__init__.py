"""How a call reaches Excel on each platform: directly, or in a batch for our VBA.

`windows` and `mac` have the same functions, which `Link` describes. They take the platform's own
objects: xlwings' wrappers are passed over, since each of their calls costs several into Excel.
"""

from collections.abc import Sequence
from typing import Any

Rows = Sequence[Sequence[Any]]
