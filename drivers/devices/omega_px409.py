"""The Omega PX409-USBH pressure transducer."""

import re

from drivers.devices.text_sensor import TextSensor, garbled, parse_kpa, refuse_overload
from drivers.errors import Refused

_REPLY = rb"\A([^>]*)>"


class Omega(TextSensor):
    wake_s = 8.0

    def start(self) -> None:
        self.link.write(b"PS\r")  # another program may have left it streaming
        self.link.drain(0.05)

    def identify(self) -> None:
        self._note_range(self._optional.ask(self._ask_twice, self._query_range_kpa, "ENQ"))

    def read(self) -> float:
        reply = self._ask("P", _REPLY)[1]
        words = reply.split()
        if words[-1:] == [b"unsupported"]:
            raise Refused("refused the command", "check the cable and the device's name")
        refuse_overload(reply.decode("latin-1"))
        if len(words) < 2 or words[2:] not in ([], [b"G"], [b"A"], [b"D"], [b"V"]):
            raise garbled()
        if words[2:]:
            self.reported_absolute = words[2] == b"A"
        return self._gauge_kpa(parse_kpa(words[0], words[1]))

    def _query_range_kpa(self, query: str) -> float | None:
        """The reply ends with a line such as `0.000 to 1500.000 PSI G`."""
        found = re.search(rb" to (\S+) (\S+)", self._ask(query, _REPLY)[1])
        return parse_kpa(found[1], found[2]) if found else None
