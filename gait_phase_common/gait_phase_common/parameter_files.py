"""ROS 2 parameter files, read without ROS."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from gait_phase_common.errors import InputError
from gait_phase_common.text import is_undecoded, read_text

_SECTION = "ros__parameters"
_MERGE_TAG = "tag:yaml.org,2002:merge"
_MOST_ENTRIES = 20_000
_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
# A whole number with a leading zero stays text, since ROS would read it as octal.
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,30}|0x[0-9a-f]+)", re.IGNORECASE)
_FLOAT = re.compile(r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|[0-9]+e[-+]?[0-9]+)", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)
_UNDECODED_MARK = "\ufffd"


class ParameterFile(dict[str, dict[str, Any]]):
    """Values by dotted name, under each node pattern such as `/left/bridge` or `/**`, in the file's order."""

    def values_for(self, node_name: str) -> dict[str, Any]:
        """The values that reach the node of this fully qualified name. As in ROS, a later section wins."""
        values: dict[str, Any] = {}
        for pattern, section in self.items():
            if _matches(pattern, "/" + node_name.strip("/")):
                values.update(section)
        return values


def _matches(pattern: str, node_name: str) -> bool:
    wildcards = {"*": "/[^/]+", "**": "(/[^/]+)*"}
    parts = (wildcards.get(part, "/" + re.escape(part)) for part in pattern.strip("/").split("/"))
    return re.fullmatch("".join(parts), node_name) is not None


def read_parameter_file(path: Path | str) -> ParameterFile:
    """Read a parameter file, or raise InputError with the line and the cause."""
    path = Path(path)
    lines = [_tidy(line) for line in read_text(path).split("\n")]
    try:
        root = yaml.compose("\n".join(lines), yaml.SafeLoader)
        if root is None:
            raise InputError(f"{path}: is empty; it needs a node's name or /**, and {_SECTION} below that")
        return _Reader(path).read(root)
    except yaml.MarkedYAMLError as error:
        index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
        cause = "has a tab; YAML is indented with spaces" if "\t" in lines[index] else f"is not YAML ({error.problem})"
        raise InputError(f"{path}: line {index + 1} {cause}") from error
    except yaml.YAMLError as error:
        raise InputError(f"{path}: is not a YAML text file") from error
    except RecursionError as error:
        raise InputError(f"{path}: is nested too deeply, or refers to itself") from error


def _tidy(line: str) -> str:
    """Undo what copying from a web page adds, and mark bytes of an unknown code page, which only comments may hold."""
    if line.startswith("```"):
        return ""
    if is_undecoded(line):
        line = re.sub(r"[^\t -~]", _UNDECODED_MARK, line)
    return line.replace("\u00a0", " ").rstrip()


class _Reader:
    """Walks YAML's nodes, since its loaders hide repeated keys and take 1e-3 for text."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._entries = 0

    def read(self, root: yaml.Node) -> ParameterFile:
        file = ParameterFile()
        for pattern, section in self._sections(root, ""):
            values = file.setdefault(pattern, {})
            for name, node in self._leaves(section, ""):
                if name in values:
                    raise self._error(node, f"'{name}' is given twice for {pattern}")
                values[name] = self._value(name, node)
        return file

    def _sections(self, node: yaml.Node, pattern: str) -> Iterator[tuple[str, yaml.Node]]:
        if not isinstance(node, yaml.MappingNode):
            where = f"'{pattern.rpartition('/')[2]}'" if pattern else "this"
            raise self._error(node, f"{where} must lie under a node's name (or /**) and then '{_SECTION}:'")
        for key, child in self._items(node).items():
            if key != _SECTION:
                yield from self._sections(child, f"{pattern}/{key.strip('/')}".rstrip("/"))
            elif not pattern:
                raise self._error(node, f"'{_SECTION}' must lie under a node's name, or /** for every node")
            elif isinstance(child, yaml.MappingNode):
                yield pattern, child
            elif child.value:
                raise self._error(child, f"'{_SECTION}' must hold lines of the form 'name: value'")

    def _leaves(self, node: yaml.Node, prefix: str) -> Iterator[tuple[str, yaml.Node]]:
        for key, child in self._items(node).items():
            if isinstance(child, yaml.MappingNode):
                yield from self._leaves(child, f"{prefix}{key}.")
            else:
                yield prefix + key, child

    def _items(self, node: yaml.Node) -> dict[str, yaml.Node]:
        merged: dict[str, yaml.Node] = {}
        own: dict[str, yaml.Node] = {}
        for key, child in node.value:
            self._entries += 1
            if self._entries > _MOST_ENTRIES:
                raise self._error(key, f"the file has more than the limit of {_MOST_ENTRIES:,} entries")
            if key.tag == _MERGE_TAG and isinstance(child, yaml.MappingNode):
                merged.update(self._items(child))
            elif (name := self._text(key)) in own:
                raise self._error(key, f"'{name}' is given twice")
            else:
                own[name] = child
        return merged | own

    def _value(self, name: str, node: yaml.Node) -> Any:
        if isinstance(node, yaml.SequenceNode):
            return [self._scalar(name, item) for item in node.value]
        return self._scalar(name, node)

    def _scalar(self, name: str, node: Any) -> Any:
        text = self._text(node)
        if node.style:
            return text
        if text.lower() in ("", "~", "null"):
            raise self._error(node, f"'{name}' has no value")
        number = text.replace("\u2212", "-")
        if _INTEGER.fullmatch(number):
            return int(number, 0)
        if _FLOAT.fullmatch(number):
            return float(number)
        if _NOT_FINITE.fullmatch(number):
            return float(number.replace(".", ""))
        return _BOOLEANS.get(text.lower(), text)

    def _text(self, node: yaml.Node) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, "a name, or an item of a list, must be a single value")
        if _UNDECODED_MARK in node.value:
            raise self._error(node, "this text is in an unknown encoding; save the file as UTF-8")
        return str(node.value)

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(f"{self._path}: line {node.start_mark.line + 1}: {cause}")
