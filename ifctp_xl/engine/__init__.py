"""Minimise a goal over the plans of a graph, within a share of the time."""

from ifctp_xl.engine.compiling.loader import warm_up
from ifctp_xl.engine.engine import Engine, Premise
from ifctp_xl.engine.goal import OBJECTIVES, Goal, Linear
from ifctp_xl.engine.schedule.clock import Clock

__all__ = ["OBJECTIVES", "Clock", "Engine", "Goal", "Linear", "Premise", "warm_up"]
