"""The zip behind an xlsx file: parts, the links between them, and their content types."""

from __future__ import annotations

import copy
import io
import itertools
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree
from python_calamine import CalamineError

from ifctp_xl.books.read_size_caps import MOST_UNPACKED_BYTES, check_size

Element: TypeAlias = etree._Element

DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    etree.XMLSyntaxError,
    CalamineError,
    LookupError,
    NotImplementedError,
)
"""What reading a damaged package can raise."""

OFFICE_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
LINK_ID = f"{{{OFFICE_LINKS}}}id"
_PACKAGE_LINKS = "http://schemas.openxmlformats.org/package/2006/relationships"
_LINKS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"
_TYPES = "[Content_Types].xml"
_CHUNK = 1 << 18


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def children(parent: Element, name: str) -> list[Element]:
    return parent.findall(f"{{*}}{name}")


def add_child(parent: Element, tag: str, /, **attributes: str) -> Element:
    return etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{tag}", attributes)


def ensure_child(parent: Element, name: str, order: tuple[str, ...]) -> Element:
    """The named child, added at its place in the schema's order if it is missing."""
    if found := children(parent, name):
        return found[0]
    later = order[order.index(name) + 1 :]
    child = add_child(parent, name)
    if follower := [sibling for sibling in parent if local_name(sibling) in later]:
        follower[0].addprevious(child)
    return child


@dataclass(frozen=True)
class Link:
    id: str
    kind: str
    """The last word of the relationship's type, such as `worksheet` or `chart`."""
    part: str | None
    """None for a link that leaves the package."""


@dataclass(frozen=True)
class _Zipped:
    """A large part, left in its archive until it is needed."""

    archive: zipfile.ZipFile
    entry: zipfile.ZipInfo

    def __deepcopy__(self, memo: object) -> _Zipped:
        return self


class Package:
    """A part is saved byte for byte, unless it was opened with `edit`."""

    def __init__(self, parts: dict[str, bytes | Element | _Zipped]) -> None:
        self._parts = parts

    @classmethod
    def unpack(cls, content: bytes) -> Package:
        archive = zipfile.ZipFile(io.BytesIO(content))
        entries = archive.infolist()
        check_size("The workbook", sum(entry.file_size for entry in entries), MOST_UNPACKED_BYTES)
        return cls(
            {
                entry.filename: _Zipped(archive, entry)
                if entry.file_size > _CHUNK
                else archive.open(entry).read(_CHUNK + 1)
                for entry in entries
            }
        )

    def pack(self) -> bytes:
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for name in self._parts:
                with archive.open(name, "w") as part:
                    part.writelines(self.stream(name))
        return buffer.getvalue()

    def copy(self) -> Package:
        return Package(copy.deepcopy(self._parts))

    def parts(self) -> list[str]:
        return list(self._parts)

    def size(self, part: str) -> int:
        content = self._parts[part]
        return content.entry.file_size if isinstance(content, _Zipped) else len(self.read(part))

    def stream(self, part: str) -> Iterator[bytes]:
        """A part in pieces, so that a huge one is never whole in memory."""
        content = self._parts[part]
        zipped = content.archive.open(content.entry) if isinstance(content, _Zipped) else None
        with zipped or io.BytesIO(self.read(part)) as file:
            yield from iter(lambda: file.read(_CHUNK), b"")

    def read(self, part: str) -> bytes:
        content = self._parts[part]
        if isinstance(content, _Zipped):
            return b"".join(self.stream(part))
        if isinstance(content, bytes):
            return content
        tree = content.getroottree()
        return etree.tostring(tree, xml_declaration=True, encoding="UTF-8", standalone=True)

    def view(self, part: str) -> Element:
        """A part's XML, to look at only."""
        content = self._parts[part]
        if not isinstance(content, bytes | _Zipped):
            return content
        return etree.fromstring(self.read(part), etree.XMLParser(resolve_entities=False))

    def edit(self, part: str) -> Element:
        """A part's XML, to change in place."""
        self._parts[part] = root = self.view(part)
        return root

    def replace(self, part: str, content: bytes | Element) -> None:
        self._parts[part] = content

    def content_type(self, part: str) -> str:
        types, path = self.edit(_TYPES), f"/{part}".lower()
        own = [e for e in children(types, "Override") if e.get("PartName", "").lower() == path]
        usual = [e for e in types if e.get("Extension", "").lower() == path.rpartition(".")[2]]
        return next((entry.get("ContentType", "") for entry in own + usual), "")

    def add(self, pattern: str, content_type: str, content: bytes | Element) -> str:
        """Store a new part under the first free name of a pattern like `xl/charts/chart{}.xml`."""
        taken = {name.lower() for name in self._parts}
        part = next(p for p in map(pattern.format, itertools.count(1)) if p.lower() not in taken)
        self._create(part, content_type, content)
        return part

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        """What a part points at. The package's own links belong to the part named ``."""
        if _links_part(part) not in self._parts:
            return []
        links = [
            Link(
                entry.get("Id", ""), entry.get("Type", "").rpartition("/")[2], _target(part, entry)
            )
            for entry in children(self.view(_links_part(part)), "Relationship")
        ]
        return [link for link in links if kind in (None, link.kind)]

    def linked(self, part: str, kind: str) -> list[str]:
        return [link.part for link in self.links(part, kind) if link.part]

    def follow(self, part: str, link_id: str | None) -> str:
        return {link.id: link.part for link in self.links(part) if link.part}[link_id or ""]

    def link(self, part: str, kind: str, target: str) -> str:
        """Point one part at another, and return the link's id."""
        taken = {link.id for link in self.links(part)}
        link_id = next(i for i in map("rId{}".format, itertools.count(1)) if i not in taken)
        if _links_part(part) not in self._parts:
            empty = f'<Relationships xmlns="{_PACKAGE_LINKS}"/>'.encode()
            self._create(_links_part(part), _LINKS_TYPE, empty)
        add_child(
            self.edit(_links_part(part)),
            "Relationship",
            Id=link_id,
            Type=f"{OFFICE_LINKS}/{kind}",
            Target=posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}"),
        )
        return link_id

    def unlink(self, part: str, link_id: str) -> None:
        """Drop a link, and with it the parts that nothing else leads to."""
        before = self._reachable()
        links = self.edit(_links_part(part))
        for entry in [entry for entry in links if entry.get("Id") == link_id]:
            links.remove(entry)
        for orphan in before - self._reachable():
            self._delete(orphan)
            self._delete(_links_part(orphan))

    def _create(self, part: str, content_type: str, content: bytes | Element) -> None:
        """Some programs give no type by extension, or leave one behind for a part that is gone."""
        self._delete(part)
        self._parts[part] = content
        if self.content_type(part) != content_type:
            add_child(self.edit(_TYPES), "Override", PartName=f"/{part}", ContentType=content_type)

    def _delete(self, part: str) -> None:
        self._parts.pop(part, None)
        types = self.edit(_TYPES)
        for entry in [e for e in types if e.get("PartName", "").lower() == f"/{part}".lower()]:
            types.remove(entry)

    def _reachable(self) -> set[str]:
        seen, waiting = {""}, [""]
        while waiting:
            new = {link.part for link in self.links(waiting.pop()) if link.part} - seen
            seen |= new
            waiting += new
        return seen


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(part: str, entry: Element) -> str | None:
    if entry.get("TargetMode") == "External":
        return None
    return _resolved(part, entry.get("Target", ""))


@lru_cache(maxsize=1024)
def _resolved(part: str, target: str) -> str:
    path = posixpath.join("/", posixpath.dirname(part), unquote(target))
    return posixpath.normpath(path).lstrip("/")
