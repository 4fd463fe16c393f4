"""Problems to learn from."""

import math
import random

from ifctp_xl.model.problem import Problem


def paper_example() -> Problem:
    """The example of Safi and Razmjoo (2013), as Habiba, Quddoos and Masihuddin solve it."""
    return Problem(
        supply=[(30, 33), (27, 28), (22, 25)],
        demand=[(20, 21), (19, 24), (23, 24), (20, 22)],
        unit_cost=[
            [(4, 8), (8, 12), (9, 11), (8, 10)],
            [(10, 18), (10, 12), (11, 15), (5, 7)],
            [(7, 19), (8, 12), (8, 14), (13, 17)],
        ],
        fixed_charge=[
            [(10, 30), (19, 25), (19, 25), (20, 30)],
            [(16, 20), (15, 25), (25, 55), (38, 40)],
            [(10, 20), (22, 30), (30, 50), (20, 22)],
        ],
    )


# Name, latitude, longitude, and monthly capacity in tonnes.
_PLANTS = (
    ("Hamburg", 53.55, 9.99, 1150),
    ("Duisburg", 51.43, 6.76, 1500),
    ("Magdeburg", 52.13, 11.63, 950),
    ("Mannheim", 49.49, 8.47, 1200),
    ("Nuremberg", 49.45, 11.08, 1000),
    ("Ulm", 48.40, 9.99, 800),
)
# Name, latitude, longitude, and least monthly demand in tonnes.
_CUSTOMERS = (
    ("Aachen", 50.78, 6.08, 120),
    ("Augsburg", 48.37, 10.90, 140),
    ("Berlin", 52.52, 13.40, 460),
    ("Bielefeld", 52.03, 8.53, 150),
    ("Bremen", 53.08, 8.80, 210),
    ("Chemnitz", 50.83, 12.92, 110),
    ("Cologne", 50.94, 6.96, 340),
    ("Dortmund", 51.51, 7.47, 260),
    ("Dresden", 51.05, 13.74, 200),
    ("Erfurt", 50.98, 11.03, 100),
    ("Frankfurt", 50.11, 8.68, 310),
    ("Freiburg", 47.99, 7.85, 110),
    ("Göttingen", 51.54, 9.92, 70),
    ("Hanover", 52.37, 9.73, 230),
    ("Karlsruhe", 49.01, 8.40, 150),
    ("Kassel", 51.31, 9.49, 110),
    ("Kiel", 54.32, 10.13, 120),
    ("Koblenz", 50.36, 7.59, 80),
    ("Leipzig", 51.34, 12.37, 220),
    ("Munich", 48.14, 11.58, 410),
    ("Münster", 51.96, 7.63, 140),
    ("Osnabrück", 52.28, 8.05, 90),
    ("Passau", 48.57, 13.43, 60),
    ("Regensburg", 49.01, 12.10, 100),
    ("Rostock", 54.09, 12.10, 100),
    ("Saarbrücken", 49.24, 6.99, 110),
    ("Schwerin", 53.63, 11.41, 60),
    ("Stuttgart", 48.78, 9.18, 290),
    ("Trier", 49.75, 6.64, 70),
    ("Würzburg", 49.79, 9.95, 90),
)
_LANES_PER_CUSTOMER = 4


def regional_example() -> Problem:
    """Six plants and thirty customers in Germany. The towns are real; every figure is invented.

    A lane is bought either on the spot market, cheap at best but uncertain, or under a contract,
    dearer at best but steady. That is what gives the planner a trade-off.
    """
    chance = random.Random(7).random
    unit_cost, fixed_charge = {}, {}
    for j, (_, north, east, _) in enumerate(_CUSTOMERS):
        road_km = [1.25 * math.hypot(111 * (north - p[1]), 70 * (east - p[2])) for p in _PLANTS]
        for i in sorted(range(len(_PLANTS)), key=road_km.__getitem__)[:_LANES_PER_CUSTOMER]:
            rate, charge = 14 + 0.07 * road_km[i], 450 + 1.1 * road_km[i] + 300 * chance()
            spot = chance() < 0.5
            down, up = (0.1 + 0.1 * chance(), 0.15 + 0.2 * chance()) if spot else (0.02, 0.05)
            unit_cost[i, j] = round(rate * (1 - down), 1), round(rate * (1 + up), 1)
            fixed_charge[i, j] = round(charge, -1), round(charge * (1 + up), -1)
    lanes = sorted(unit_cost)
    return Problem(
        supply=[(round(0.88 * plant[3], -1), plant[3]) for plant in _PLANTS],
        demand=[(c[3], round(c[3] * (1.1 + 0.2 * chance()), -1)) for c in _CUSTOMERS],
        unit_cost=[unit_cost[lane] for lane in lanes],
        fixed_charge=[fixed_charge[lane] for lane in lanes],
        lanes=lanes,
        sources=[f"{plant[0]} plant" for plant in _PLANTS],
        destinations=[customer[0] for customer in _CUSTOMERS],
        coordinates=[place[1:3] for place in (*_PLANTS, *_CUSTOMERS)],
    )
