"""The reference of the Python interface, from its docstrings."""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import slowfade
from generated.markdown import Blocks, paragraphs
from slowfade.control import process
from slowfade.model import system

_SECTION = re.compile(r"\n\n(?:Args|Attributes):\n")
_ENTRY = re.compile(r"^ {4}(\w+): (.*(?:\n {8}.*)*)", re.MULTILINE)


def _parameters(member: Any) -> list[inspect.Parameter]:
    found = inspect.signature(member).parameters.values()
    return [part.replace(annotation=part.empty) for part in found if part.name != "self"]


def _described(member: Any, inherited: Any = None) -> list[str]:
    """A docstring as paragraphs and a list. It must give each parameter, unless it inherits one."""
    text, *entries = _SECTION.split(inspect.cleandoc(member.__doc__))
    given = dict(_ENTRY.findall("".join(entries)))
    if inspect.isroutine(member) and not inherited:
        missing = {part.name for part in _parameters(member)} - set(given)
        if missing:
            raise ValueError(f"The docstring of {member.__qualname__} lacks {sorted(missing)}.")
    lines = [f"- `{name}`: {' '.join(meaning.split())}" for name, meaning in given.items()]
    blocks = [paragraphs(*text.split("\n\n")), "\n".join(lines)]
    return [block for block in blocks if block]


def _call(name: str, member: Any) -> str:
    return f"`{name}{inspect.Signature(_parameters(member))}`"


def _function(name: str) -> Iterator[str]:
    function = getattr(slowfade, name)
    yield f"### {name}"
    yield _call(name, function)
    yield from _described(function)


def _class(title: str, kind: type) -> Iterator[str]:
    """A class, with those of its own public members that have a docstring."""
    yield f"### {title}"
    if title in slowfade.__all__:
        yield _call(title, kind)
    yield from _described(kind)
    for name, member in vars(kind).items():
        if name.startswith("_") or not isinstance(
            member, property | cached_property | classmethod | staticmethod | type(_class)
        ):
            continue
        if isinstance(member, property | cached_property):
            if member.__doc__:
                yield paragraphs(f"**`{name}`**: {member.__doc__}")
        elif (method := getattr(kind, name)).__doc__:
            yield f"**{_call(name, method)}**"
            yield from _described(method, inherited=getattr(kind.__base__, name, None))


def functions() -> str:
    names = [name for name in slowfade.__all__ if name.islower()]
    return "\n\n".join(block for name in names for block in _function(name))


def classes() -> str:
    kinds = {
        "CMDP": process.CMDP,
        "Policy": process.Policy,
        "Solution": process.Solution,
        "The paper's model": system.Model,
        "Its policy": system.Policy,
        "Its solution": system.Solution,
    }
    return "\n\n".join(block for title, kind in kinds.items() for block in _class(title, kind))


BLOCKS: Blocks = {"api functions": functions, "api classes": classes}
