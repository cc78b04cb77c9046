"""The former place of these names."""

from drivers.rig.file import escaped
from drivers.rig.keys import CONTROL_KEYS, LINE_KEYS

__all__ = ["CONTROL_KEYS", "LINE_KEYS", "escaped"]
