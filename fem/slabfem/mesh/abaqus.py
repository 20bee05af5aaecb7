"""The mesh and sets of an Abaqus or CalculiX deck. Its materials, supports and loads are passed over.

meshio is not used here: it keeps only the last block of nodes, and fails on ordinary CalculiX decks.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from slabfem.arrays import Array
from slabfem.errors import InputError
from slabfem.files.text import read_text
from slabfem.mesh.mesh import Group, Mesh

# The start of an element's name: its cell type, and its number of nodes.
_TYPES = {
    r"C3D8": ("hexahedron", 8),
    r"C3D20": ("hexahedron20", 20),
    r"C3D10": ("tetra10", 10),
    r"C3D4": ("tetra", 4),
    r"C3D6": ("wedge", 6),
    r"C3D15": ("wedge15", 15),
    r"(S|CP[SE]|CAX|M3D|R3D)4": ("quad", 4),
    r"(S|CP[SE]|M3D)8": ("quad8", 8),
    r"(S|M3D)9": ("quad9", 9),
    r"(S|CP[SE]|M3D|R3D|STRI)3": ("triangle", 3),
    r"(S|CP[SE]|M3D|STRI)6": ("triangle6", 6),
    r"B[23][13]|T[23]D2": ("line", 2),
    r"B[23]2|T[23]D3": ("line3", 3),
}
_NOT_CELLS = re.compile(r"SPRING|DASHPOT|MASS|ROTARYI|GAP|DCOUP|CONN")
_GENERATORS = ("INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")
# A node or element: its instance, and its number there.
Label = tuple[str, int]


@dataclass
class _Card:
    line: int
    keyword: str
    options: dict[str, str]
    data: list[tuple[int, list[str]]] = field(default_factory=list)


def read(path: Path) -> Mesh:
    deck = _Deck()
    try:
        deck.take(list(_cards(read_text(path, 2 * 2**30))))
        return deck.mesh()
    except (ValueError, IndexError) as error:
        if deck.line == 0:
            raise
        problem = str(error)
        if not isinstance(error, InputError):
            problem = "this line is incomplete, or has text where a number belongs. Correct it."
        raise InputError(f"{path}, line {deck.line}: {problem}") from None


def _cards(text: str) -> Iterator[_Card]:
    card = None
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("**"):
            continue
        fields = [part.strip().strip('"') for part in line.strip().rstrip(",").split(",")]
        if fields[0].startswith("*"):
            pairs = (part.partition("=") for part in fields[1:])
            options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
            card = _Card(number, fields[0][1:].upper().replace(" ", ""), options)
            yield card
        elif card:
            card.data.append((number, fields))


class _Deck:
    def __init__(self) -> None:
        self.line = 0
        self._nodes: dict[Label, Array] = {}
        self._elements: dict[Label, tuple[str, list[int], int]] = {}
        self._sets: dict[tuple[str, str], list[Label]] = {}

    def take(self, cards: list[_Card]) -> None:
        parts: dict[str, list[_Card]] = {}
        opened: list[_Card] = []
        for card in cards:
            self.line = card.line
            if card.keyword in _GENERATORS or "INPUT" in card.options:
                raise InputError(f"*{card.keyword} is not read. Write all nodes and elements out.")
            if card.keyword in ("PART", "INSTANCE"):
                opened = [card]
            elif card.keyword == "ENDPART":
                parts[opened[0].options.get("NAME", "").upper()], opened = opened[1:], []
            elif card.keyword == "ENDINSTANCE":
                head = opened[0]
                for inner in [*parts.get(head.options.get("PART", "").upper(), []), *opened[1:]]:
                    self._take(inner, head.options.get("NAME", "").upper(), head)
                opened = []
            elif opened:
                opened.append(card)
            else:
                self._take(card, card.options.get("INSTANCE", "").upper(), None)
        if opened:
            self.line = opened[0].line
            raise InputError(f"this *{opened[0].keyword} never ends. The file is cut short.")

    def _lines(self, card: _Card) -> Iterator[list[str]]:
        """Keeps count of the line, for any error."""
        for line, fields in card.data:
            self.line = line
            yield fields

    def _take(self, card: _Card, instance: str, placement: _Card | None) -> None:
        kind = {"NODE": "NSET", "ELEMENT": "ELSET"}.get(card.keyword, card.keyword)
        if kind not in ("NSET", "ELSET"):
            return
        self.line = card.line
        if card.keyword == "NODE":
            labels = self._take_nodes(card, instance, placement)
        elif card.keyword == "ELEMENT":
            labels = self._take_elements(card, instance)
        else:
            labels = self._listed(card, instance)
        names = [card.options[kind]] if card.options.get(kind) else []
        names += [f"{instance}.{name}" for name in names if placement]
        if placement and card.keyword == "ELEMENT":
            names.append(instance)
        for name in names:
            self._sets.setdefault((kind, name.upper()), []).extend(labels)

    def _take_nodes(self, card: _Card, instance: str, placement: _Card | None) -> list[Label]:
        if card.options.get("SYSTEM", "R").upper() != "R":
            raise InputError("only rectangular coordinates are read. Write the nodes out in them.")
        labels, points = [], []
        for fields in self._lines(card):
            labels.append((instance, int(fields[0])))
            points.append([float(text or 0) for text in [*fields[1:4], "", "", ""][:3]])
        moved = np.array(points).reshape(-1, 3)
        for fields in self._lines(placement) if placement else []:
            values = np.array(fields, dtype=float)
            if len(values) == 7:
                from scipy.spatial.transform import Rotation

                axis = (values[3:6] - values[:3]) / np.linalg.norm(values[3:6] - values[:3])
                turn = Rotation.from_rotvec(axis * values[6], degrees=True)
                moved = values[:3] + turn.apply(moved - values[:3])
            else:
                moved = moved + values
        self._nodes.update(zip(labels, moved, strict=True))
        return labels

    def _take_elements(self, card: _Card, instance: str) -> list[Label]:
        name = card.options.get("TYPE", "").upper()
        if _NOT_CELLS.match(name):
            return []
        known = [found for start, found in _TYPES.items() if re.match(start, name)]
        if not known:
            raise InputError(f"elements of type {name} are not read. Use shells, solids or beams.")
        (kind, count), labels = known[0], []
        numbers: list[int] = []
        for fields in self._lines(card):
            numbers += [int(text) for text in fields if text]
            if len(numbers) > count:
                nodes = [
                    numbers[i] for i in ((1, 3, 2) if kind == "line3" else range(1, count + 1))
                ]
                labels.append((instance, numbers[0]))
                self._elements[labels[-1]], numbers = (kind, nodes, self.line), []
            elif count < 15:
                break
        if numbers:
            raise InputError(f"element {numbers[0]} lacks some of its {count} nodes. Complete it.")
        return labels

    def _listed(self, card: _Card, instance: str) -> list[Label]:
        labels: list[Label] = []
        for fields in self._lines(card):
            if "GENERATE" in card.options:
                first, last, step = (int(text) for text in [*fields, "1"][:3])
                if last - first > 10**7:
                    raise InputError("this range is longer than any mesh. Correct it.")
                labels += [(instance, number) for number in range(first, last + 1, step)]
                continue
            for text in filter(None, fields):
                owner, _, number = text.upper().rpartition(".")
                if number.isdigit():
                    labels.append((owner or instance, int(number)))
                else:
                    labels += self._sets.get((card.keyword, text.upper()), [])
        return labels

    def mesh(self) -> Mesh:
        index = {label: row for row, label in enumerate(self._nodes)}
        cells: dict[str, list[list[int]]] = {}
        places: dict[Label, tuple[str, int]] = {}
        for (instance, number), (kind, nodes, line) in self._elements.items():
            self.line = line
            if missing := [node for node in nodes if (instance, node) not in index]:
                raise InputError(f"element {number} uses node {missing[0]}, which is not defined.")
            places[instance, number] = kind, len(cells.setdefault(kind, []))
            cells[kind].append([number, *(index[instance, node] for node in nodes)])
        groups: dict[str, Group] = {}
        for (kind, name), labels in self._sets.items():
            group = groups.setdefault(name, Group())
            if kind == "NSET":
                group.nodes = np.array(sorted({index[n] for n in labels if n in index}), dtype=int)
                continue
            members = {places[label] for label in labels if label in places}
            for cell_type in {member[0] for member in members}:
                group.cells[cell_type] = np.sort([row for k, row in members if k == cell_type])
        tables = {kind: np.array(rows, dtype=np.int64) for kind, rows in cells.items()}
        return Mesh(
            np.array(list(self._nodes.values())).reshape(-1, 3),
            {kind: table[:, 1:].copy() for kind, table in tables.items()},
            {kind: table[:, 0] for kind, table in tables.items()},
            groups,
        )
