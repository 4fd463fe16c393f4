"""A network to learn from: a drinks maker in France. The towns are real; every figure is invented.

Plants send full trucks to the depots, by road at a rate per km or by rail under a steady contract.
From a depot, a groupage carrier charges by the pallet and km. A city may get its own trucks.
"""

import numpy as np

from ifctp_xl.model.problem import Problem
from ifctp_xl.model.problem_input.distances import great_circle

NETWORK_SCENARIOS = (
    ("Hot summer", "demand", "all", "per cent", "15%"),
    ("Valence depot closed", "status", "Valence depot", "set", "closed"),
    ("Two depots at most", "max open depots", None, "set", "2"),
)
_ROAD_FACTOR = 1.25
_TRUCK, _WAGON = 33, 60
# Latitude and longitude, then for each product the weekly supply and the cost of a pallet.
_PLANTS = {
    "Vichy plant": (46.13, 3.43, {"Water": ((330, 380), (41, 45))}),
    "Épinal plant": (
        48.17,
        6.45,
        {"Water": ((260, 300), (43, 46)), "Juice": ((110, 130), (118, 127))},
    ),
    "Nîmes plant": (43.84, 4.36, {"Juice": ((150, 180), (104, 131))}),
}
# Latitude and longitude, the weekly capacity, the cost of handling a pallet, and the weekly rent.
_DEPOTS = {
    "Orléans depot": (47.90, 1.90, (300, 330), (5.5, 6.5), (2100, 2300)),
    "Dijon depot": (47.32, 5.04, (230, 260), (4.5, 6.5), (1300, 1700)),
    "Valence depot": (44.93, 4.89, (200, 220), (5, 6), (1500, 1600)),
    "Agen depot": (44.20, 0.62, (160, 180), (4, 6), (1100, 1500)),
}
# Latitude and longitude, and the least weekly demand for water and for juice.
_TOWNS = {
    "Paris": (48.86, 2.35, 92, 38),
    "Lyon": (45.76, 4.84, 46, 18),
    "Marseille": (43.30, 5.37, 42, 16),
    "Toulouse": (43.60, 1.44, 30, 12),
    "Bordeaux": (44.84, -0.58, 28, 12),
    "Lille": (50.63, 3.06, 26, 12),
    "Nantes": (47.22, -1.55, 22, 10),
    "Nice": (43.70, 7.27, 20, 8),
    "Strasbourg": (48.57, 7.75, 20, 8),
    "Rennes": (48.11, -1.68, 16, 6),
    "Rouen": (49.44, 1.10, 16, 6),
    "Grenoble": (45.19, 5.72, 14, 6),
    "Reims": (49.26, 4.03, 12, 4),
    "Tours": (47.39, 0.69, 12, 0),
    "Limoges": (45.83, 1.26, 10, 4),
    "Pau": (43.30, -0.37, 8, 0),
}
_BY_ROAD = {
    "Vichy plant": ("Orléans depot", "Dijon depot", "Valence depot", "Agen depot", "Paris"),
    "Épinal plant": ("Orléans depot", "Dijon depot", "Paris", "Strasbourg"),
    "Nîmes plant": ("Orléans depot", "Valence depot", "Agen depot"),
}
_BY_RAIL = {
    ("Vichy plant", "Orléans depot"): (860, 880),
    ("Épinal plant", "Orléans depot"): (1290, 1320),
    ("Nîmes plant", "Orléans depot"): (1650, 1690),
}
_DEPOTS_PER_TOWN = 2


def network_example() -> Problem:
    places = {name: facts[:2] for name, facts in (_PLANTS | _DEPOTS | _TOWNS).items()}
    free = (0, 0)
    # From, to, carrier, unit cost, fixed charge and truck size. None takes the rate per km.
    rows: list[tuple[str, str, str, object, object, int | None]] = []
    for plant, ends in _BY_ROAD.items():
        for end in ends:
            rows.append((plant, end, "Road", free, None, _TRUCK))
            if charge := _BY_RAIL.get((plant, end)):
                rows.append((plant, end, "Rail", free, charge, _WAGON))
    for depot in _DEPOTS:
        near = (town for town in _TOWNS if depot in _nearest_depots(town))
        rows += [(depot, town, "Groupage", None, free, None) for town in near]
    starts, ends, carrier, unit_cost, fixed_charge, truck_size = zip(*rows, strict=True)
    products = ("Water", "Juice")
    made = [plant[2] for plant in _PLANTS.values()]
    return Problem(
        supply={p: [each[p][0] if p in each else None for each in made] for p in products},
        demand={
            product: [(town[k], round(1.15 * town[k])) for town in _TOWNS.values()]
            for k, product in enumerate(products, start=2)
        },
        production_cost={p: [each[p][1] if p in each else None for each in made] for p in products},
        sources=list(_PLANTS),
        destinations=list(_TOWNS),
        depots=list(_DEPOTS),
        depot_capacity=[depot[2] for depot in _DEPOTS.values()],
        handling_cost=[depot[3] for depot in _DEPOTS.values()],
        depot_opening_cost=[depot[4] for depot in _DEPOTS.values()],
        lanes=list(zip(starts, ends, strict=True)),
        carrier=carrier,
        unit_cost=unit_cost,
        fixed_charge=fixed_charge,
        truck_size=truck_size,
        coordinates=places,
        unit_cost_per_km=(0.11, 0.13),
        fixed_charge_per_km=(1.25, 1.7),
        road_factor=_ROAD_FACTOR,
    )


def _nearest_depots(town: str) -> list[str]:
    angles = great_circle(np.array([d[:2] for d in _DEPOTS.values()]), np.array(_TOWNS[town][:2]))
    return [list(_DEPOTS)[k] for k in angles.argsort()[:_DEPOTS_PER_TOWN]]
