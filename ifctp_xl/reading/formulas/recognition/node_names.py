"""Names for a network's nodes, products and carriers, from the labels that their flows share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from ifctp_xl.books.grid import Cell
from ifctp_xl.reading.formulas.evaluation.linear_form import Address
from ifctp_xl.reading.formulas.recognition.incidence import Incidence, Node, position
from ifctp_xl.reading.formulas.recognition.labeller import Labeller, Labels
from ifctp_xl.reading.selection.networks.stacking import Placed
from ifctp_xl.reading.values.cells import key_of, name_of
from ifctp_xl.reading.values.headings import heading_of

_LETTERS = {1: "S", 0: "T", -1: "D"}
"""By the sign of the nodes that have no names."""


@dataclass(frozen=True)
class Naming:
    places: dict[Node, Placed]
    products: list[Placed]
    """One for each component, or none if no two have a place in common."""

    def apart(self, parts: Sequence[Sequence[Node]]) -> Naming:
        """With places of its own for each product, such as `Leeds (Oats)`."""
        places: dict[Node, Placed] = {}
        for part, (_, product) in zip(parts, self.products, strict=True):
            for node in part:
                at, name = self.places[node]
                places[node] = at, f"{name_of(name)} ({product})"
        return Naming(places, [])


def node_names(found: Incidence, labeller: Labeller) -> Naming:
    """Components that have no names have the same places only if they share some rule."""
    parts, nodes = found.parts, sorted(found.nodes, key=position)
    lined: dict[Node, Placed] = {}
    for sign in () if found.has_depots else (1, -1):
        lined |= labeller.in_one_line([node for node in nodes if node.sign == sign])
    kinds = ([n for n in nodes if n.sign == sign and n not in lined] for sign in _LETTERS)
    if len(lined) == len(nodes) or (not parts[1:] and all(_are_alike(k, labeller) for k in kinds)):
        return Naming(_complete(nodes, lined), [])
    labels = {node: labeller.of_node(node) for node in nodes}
    if parts[1:]:
        products = _product_names(parts, labels, labeller)
        pairs = zip(parts, products, strict=True)
        worded = [_place_names(part, labels, labeller, product[1]) for part, product in pairs]
        apart = [_complete(part, names) for part, names in zip(parts, worded, strict=True)]
        flows = [{x for node in part for x in node.signs} for part in parts]
        tied = any(sum(not own.isdisjoint(group) for own in flows) > 1 for group in found.shared)
        keys = ({key_of(name) for _, name in each.values()} for each in (apart if tied else worded))
        if max(Counter(key for own in keys for key in own).values(), default=0) > 1:
            return Naming({n: name for names in apart for n, name in names.items()}, products)
    return Naming(_complete(nodes, _place_names(nodes, labels, labeller, None) | lined), [])


def _are_alike(nodes: Sequence[Node], labeller: Labeller) -> bool:
    """True if no labels can tell them apart. The last two often show it, which spares the rest."""
    labels = [labeller.of_node(node).keys() for node in nodes[-2:] if node.rows]
    return not nodes or (len(labels) == 2 and labels[0] == labels[1])


def _complete(nodes: Sequence[Node], names: dict[Node, Placed]) -> dict[Node, Placed]:
    """With numbers for those that have no name."""
    for sign, letter in _LETTERS.items():
        nameless = (node for node in nodes if node.sign == sign and node not in names)
        names = names | {n: (min(n.signs).area, f"{letter}{k}") for k, n in enumerate(nameless, 1)}
    return _told_apart(names)


def _told_apart(names: dict[Node, Placed]) -> dict[Node, Placed]:
    """Within a component, only a source and a destination may share a name.

    So may ends that have no limit, such as those of all the lanes from a plant with no capacity.
    """
    passing = {key_of(name[1]) for node, name in names.items() if node.passes_on}
    taken: dict[tuple[str, int], Node] = {}
    found: dict[Node, Placed] = {}
    for node, (place, name) in sorted(names.items(), key=lambda pair: not pair[0].passes_on):
        text, times = name_of(name), 1
        while (key_of(text) in passing and not node.passes_on) or (
            (other := taken.setdefault((key_of(text), node.sign), node)) is not node
            and (other.rows or node.rows)
        ):
            times += 1
            text = f"{name_of(name)} ({times})"
        found[node] = place, text
    return found


def _product_names(
    parts: Sequence[Sequence[Node]], labels: dict[Node, Labels], labeller: Labeller
) -> list[Placed]:
    """For each component, the word that most of its nodes have and no other's does."""
    counts = [Counter(key for node in part for key in labels[node]) for part in parts]
    spread = Counter(key for count in counts for key in count)
    names = []
    for k, (part, count) in enumerate(zip(parts, counts, strict=True), start=1):
        own = (key for key, times in count.most_common() if spread[key] == 1 and times > 1)
        cells = (next(labels[n][key] for n in part if key in labels[n]) for key in own)
        worded = (name for name in map(labeller.placed, cells) if isinstance(name[1], str))
        names.append(next(worded, (min(part[0].signs).area, f"P{k}")))
    return names


def _place_names(
    part: Sequence[Node], labels: dict[Node, Labels], labeller: Labeller, product: Cell
) -> dict[Node, Placed]:
    """For each node, its rarest label. Two labels, if one will not tell it apart."""
    count, own = Counter(key for node in part for key in labels[node]), labeller.own_keys(part)

    beside = {node: labeller.beside_limit(node) for node in part}
    limits = Counter(key for keys in beside.values() for key in keys)

    def ranked(node: Node, taken: Collection[str] = ()) -> list[str]:
        def doubt(key: str) -> tuple[int, ...]:
            value = labeller.placed(labels[node][key])[1]
            heading = heading_of(value)
            general = heading.plain or bool(heading.of_cost) or key == key_of(product)
            rarity = own[node].get(key, count[key])
            heads = key in beside[node] and limits[key] == 1 and isinstance(value, str)
            sure = own[node].get(key) == 0 and (heads or len(node.signs) > 1)
            return (
                general,
                key in taken,
                not sure,
                not heads,
                key not in own[node],
                rarity,
                type(value) is not str,
            )

        return sorted(labels[node], key=doubt)

    choices = {node: ranked(node) for node in part if node.rows}
    taken = {keys[0] for keys in choices.values() if keys}
    choices |= {node: ranked(node, taken) for node in part if not node.rows}
    names: dict[Node, Placed] = {}
    for sign in _LETTERS:
        nodes = [node for node in part if node.sign == sign]
        for words in (1, 2):
            keys = {node: tuple(choices[node][:words]) for node in nodes}
            limited = [keys[node] for node in nodes if node.rows]
            if all(keys.values()) and len(set(limited)) == len(limited):
                names |= {node: _joined(labels[node], keys[node], labeller) for node in nodes}
                break
    return names


def _joined(labels: Labels, keys: Sequence[str], labeller: Labeller) -> Placed:
    words = [labeller.placed(labels[key]) for key in keys]
    return words[0][0], ", ".join(name_of(word) for _, word in words)


def carrier_names(flows: Sequence[Address], labeller: Labeller) -> list[Placed]:
    """For flows of one product between the same two places."""
    count = Counter(key for x in flows for key in labeller.around(x))
    names = []
    for k, x in enumerate(flows, start=1):
        own = (labeller.placed(at) for key, at in labeller.around(x).items() if count[key] == 1)
        names.append(next((n for n in own if isinstance(n[1], str)), (x.area, f"Carrier {k}")))
    return names
