"""A list of places means the same in any order of its columns."""

from itertools import permutations

import pytest

from tests.reading.typed import read

SHEETS = {
    "Sources": "Source|Supply|Opening cost|Status\nLeeds|100|3|open\nSelby|50|4|closed",
    "Depots": "Depot|Capacity|Min throughput|Status\nHull|100|25|\nGoole|60|10|required",
    "Destinations": "Destination|Demand|Single source\nYork|40|yes\nBath|20|no",
    "Lanes": "From|To|Unit cost\nLeeds|Hull|1\nLeeds|Goole|2\nSelby|Hull|3\nHull|York|1\n"
    "Hull|Bath|1\nGoole|York|1",
}


def figures(sheets):
    tables = read(**sheets).problem.filled
    return tables.places, {name: str(column.data) for name, column in tables.columns.items()}


@pytest.mark.parametrize("sheet", ["Sources", "Depots", "Destinations"])
def test_the_names_are_found_wherever_they_stand(sheet):
    rows, expected = [line.split("|") for line in SHEETS[sheet].split("\n")], figures(SHEETS)
    for order in permutations(range(len(rows[0]))):
        text = "\n".join("|".join(row[k] for k in order) for row in rows)
        assert figures(SHEETS | {sheet: text}) == expected, text
