"""Cuts what a deck needs out of a SPICE library. SKY130 takes half a minute to load whole."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ASSIGNED = re.compile(r"(\w+)\s*=(?!=)")


def names_in(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.lower()))


@cache
def statements(path: Path) -> list[str]:
    """In lower case except for file names, with continuations joined and without comments."""
    text = re.sub(r"^\s*\*.*|[;$].*", "", path.read_text("latin-1"), flags=re.MULTILINE)
    lines = filter(None, map(str.strip, re.sub(r"\n\s*\+", " ", text).splitlines()))
    return [line if line[:4].lower() in (".inc", ".lib") else line.lower() for line in lines]


def flattened(path: Path, section: str | None = None) -> Iterator[str]:
    """The statements of a file or of one of its sections, with what they include in its place."""
    inside = None
    for line in statements(path):
        keyword, *words = line.replace('"', "").split(maxsplit=2)
        keyword = keyword.lower()
        if keyword == ".lib" and len(words) == 1:
            inside = words[0].lower()
        elif keyword == ".endl":
            inside = None
        elif inside != section:
            continue
        elif keyword == ".lib" or keyword.startswith(".inc"):
            yield from flattened(path.parent / words[0], words[1].lower() if keyword == ".lib" else None)
        else:
            yield line


@dataclass
class Section:
    """The top level of a library's section. Each name maps to the text that defines it."""

    options: list[str] = field(default_factory=list)
    definitions: dict[str, str] = field(default_factory=dict)

    def excerpt(self, wanted: Iterable[str]) -> str:
        """The definitions of those names and of all that they use, in the library's order."""
        needed: set[str] = set()
        pending = set(wanted)
        while pending := (pending & self.definitions.keys()) - needed:
            needed |= pending
            pending = names_in(" ".join(self.definitions[name] for name in pending))
        kept = [text for name, text in self.definitions.items() if name in needed]
        return "\n".join([*self.options, *kept]) if kept else ""


@cache
def read_section(path: Path, name: str) -> Section:
    section = Section()
    body: list[str] = []
    depth = 0
    for line in flattened(path, name):
        depth += line.startswith(".subckt")
        if depth:
            body.append(line)
            depth -= line.startswith(".ends")
            if not depth:
                section.definitions.setdefault(body[0].split()[1], "\n".join(body))
                body = []
        elif line.startswith(".param"):
            parts = ASSIGNED.split(line)
            for parameter, value in zip(parts[1::2], parts[2::2], strict=True):
                section.definitions[parameter] = f".param {parameter}={value.strip()}"
        elif line.startswith(".model"):
            model = line.split()[1].split(".")[0]
            section.definitions[model] = f"{section.definitions.get(model, '')}\n{line}".lstrip()
        elif line.startswith(".opt") and line not in section.options:
            section.options.append(line)
    return section
