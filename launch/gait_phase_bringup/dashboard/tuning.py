"""One bridge's settings: reading, previewing, changing and undoing them."""

import itertools
import math
import threading
import time
from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from exo_controller_bridge.laws import find_law
from exo_controller_bridge.laws.base import ProsthesisParameters, TorqueParameters
from exo_controller_bridge.outputs.parameters import DOSE
from exo_controller_bridge.presence import HUNG
from gait_phase_bringup.dashboard import small_steps
from gait_phase_bringup.dashboard.asking import Asker
from gait_phase_bringup.dashboard.curves import charts
from gait_phase_bringup.dashboard.leg import Leg
from gait_phase_bringup.dashboard.node import DashboardNode
from gait_phase_bringup.dashboard.reference_walk import LEVEL
from gait_phase_common.errors import InputError
from gait_phase_common.parameters import ParameterError, ParameterSpec, specs

_UNDONE_AT_MOST = 100
_MOST_ITEMS = 64
_RETRY_S = 1.0
_COMMON = {spec.name for declared in (TorqueParameters, ProsthesisParameters) for spec in specs(declared)}
_revisions = itertools.count(1)


class Settings(NamedTuple):
    """Of the bridge with this `key`. `problem` says why they cannot be tuned."""

    key: str
    revision: int
    values: dict[str, Any]
    tunable: list[ParameterSpec]
    problem: str = ""


def _checked(spec: ParameterSpec, value: Any) -> Any:
    if isinstance(value, list) and not 0 < len(value) <= _MOST_ITEMS:
        raise ParameterError(f"parameter '{spec.name}' must have from 1 to {_MOST_ITEMS} items")
    try:
        accepted = spec.accept(value)
    except OverflowError:
        raise ParameterError(f"parameter '{spec.name}' must be {spec.allowed}") from None
    return list(accepted) if spec.is_list else accepted


def _prominence(spec: ParameterSpec) -> int:
    """How strong the output is comes first, and what every law has comes last, with what a running one keeps."""
    name = spec.name.partition(".")[2]
    return (
        0 if spec.unit in ("mA", "Nm") or name == "intensity" else 2 if name in (*_COMMON, "joints", "channels") else 1
    )


def _differences(old: Mapping[str, Any], new: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in new.items() if old.get(name) != value}


def _in_words(old: Mapping[str, Any], changes: Mapping[str, Any]) -> str:
    return "; ".join(f"{name} from {old.get(name, [])} to {value}" for name, value in changes.items())


class Tuner:
    def __init__(self, node: DashboardNode, leg: Leg) -> None:
        self._node, self._leg = node, leg
        self._lock = threading.Lock()
        self._settings = Settings("", 0, {}, [])
        self._earlier: deque[dict[str, Any]] = deque(maxlen=_UNDONE_AT_MOST)
        self._rose_s = self._tried_s = -math.inf
        self.is_outdated = False

    @property
    def settings(self) -> Settings | None:
        """None unless they are those of the one bridge that speaks now."""
        settings = self._settings
        return settings if [bridge.key for bridge in self._node.bridges(self._leg)] == [settings.key] else None

    def keep_up(self) -> None:
        """Read them in the background when the bridge is new, or anyone has changed one."""
        due = (self.is_outdated or not self.settings) and len(self._node.bridges(self._leg)) == 1
        if due and not self._lock.locked() and time.monotonic() - self._tried_s > _RETRY_S:
            self._tried_s = time.monotonic()
            threading.Thread(target=self._try_to_read, daemon=True).start()

    def describe(self) -> dict[str, Any] | None:
        if not (settings := self.settings):
            return None
        controls = [
            {
                "name": spec.name,
                "value": settings.values.get(spec.name, []),
                "kind": spec.kind.__name__,
                "limits": small_steps.finite_limits(spec),
                "is_dose": spec.name in DOSE,
            }
            | {key: getattr(spec, key) for key in ("is_list", "description", "unit", "choices")}
            for spec in sorted(settings.tunable, key=_prominence)
        ]
        return {
            "revision": settings.revision,
            "controls": controls,
            "problem": settings.problem,
            "can_undo": bool(self._earlier),
            "may_rise": self._may_rise,
        }

    def preview(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """The present and the wanted curve. `step` is the part of the change that can be made at once."""
        settings = self._tunable(self.settings)
        old, new = settings.values, self._changed(settings, changes)
        rise, strides = small_steps.largest_rise(old, new), [small_steps.stride(each, LEVEL) for each in (old, new)]
        return {
            "charts": charts([stride.commands for stride in strides]),
            "clipped": strides[1].clipped,
            "rises": rise.is_any,
            "too_large": "" if rise.is_small else rise.words,
            "step": _differences(old, small_steps.step_toward(old, new)),
        }

    def apply(self, revision: int, changes: Mapping[str, Any]) -> str:
        with self._lock:
            settings = self._as_seen(revision)
            made = self._set(settings, self._changed(settings, changes))
            self._earlier.append({name: settings.values[name] for name in made if name in settings.values})
        return f"{self._leg.bridge_name}: {_in_words(settings.values, made)}"

    def undo(self, revision: int) -> str:
        """Going back up is a rise like any other, and may take several steps."""
        with self._lock:
            settings = self._as_seen(revision)
            while self._earlier and not _differences(settings.values, self._earlier[-1]):
                self._earlier.pop()
            if not self._earlier:
                raise InputError("there is nothing to undo")
            wanted = self._changed(settings, self._earlier[-1])
            step = small_steps.step_toward(settings.values, wanted)
            made = self._set(settings, wanted if step == settings.values else step)
            if step == wanted:
                self._earlier.pop()
        rest = "" if step == wanted else ". That is one step; undo again for the next"
        return f"{self._leg.bridge_name}: undone, {_in_words(settings.values, made)}{rest}"

    @property
    def _may_rise(self) -> bool:
        return time.monotonic() - self._rose_s >= small_steps.PAUSE_S

    def _set(self, settings: Settings, new: Mapping[str, Any]) -> dict[str, Any]:
        if not (changes := _differences(settings.values, new)):
            raise InputError("these are the present settings")
        rise = small_steps.largest_rise(settings.values, new)
        if not rise.is_small:
            raise InputError(f"too large a step: {rise.words}")
        if rise.is_any and not self._may_rise:
            raise InputError(f"wait {small_steps.PAUSE_S:g} s between two rises")
        Asker(self._node).set_parameters(self._leg.bridge_name, changes)
        if rise.is_any:
            self._rose_s = time.monotonic()
        self._settings = settings._replace(revision=next(_revisions), values=dict(new))
        return changes

    def _as_seen(self, revision: int) -> Settings:
        settings = self._tunable(self._read())
        if settings.revision != revision:
            raise InputError("the settings have changed meanwhile; check them, and try again")
        return settings

    @staticmethod
    def _tunable(settings: Settings | None) -> Settings:
        if not settings or settings.problem:
            raise InputError(settings.problem if settings else "the bridge's settings are not known")
        return settings

    @staticmethod
    def _changed(settings: Settings, changes: Mapping[str, Any]) -> dict[str, Any]:
        by_name = {spec.name: spec for spec in settings.tunable}
        if unknown := sorted(set(changes) - set(by_name)):
            raise ParameterError(f"parameter {unknown[0]!r} is none that this bridge lets change")
        return settings.values | {name: _checked(by_name[name], value) for name, value in changes.items()}

    def _try_to_read(self) -> None:
        with self._lock:
            try:
                self._read()
                self._tried_s = -math.inf
            except InputError:
                self.is_outdated = True

    def _read(self) -> Settings:
        bridges = self._node.bridges(self._leg)
        if len(bridges) != 1 or bridges[0].state == HUNG:
            raise InputError(f"{self._leg.namespace}: needs one bridge that answers")
        self.is_outdated, key = False, bridges[0].key
        values = Asker(self._node).parameters(bridges[0].name)
        if key != self._settings.key:
            self._earlier.clear()
        if (key, values) != (self._settings.key, self._settings.values):
            try:
                find_law(values.get("mode", ""))
                self._settings = Settings(key, next(_revisions), values, small_steps.tunable(values))
            except ParameterError as error:
                problem = f"{error}. The dashboard needs the law on its own PYTHONPATH, to judge a step"
                self._settings = Settings(key, next(_revisions), values, [], problem)
        return self._settings
