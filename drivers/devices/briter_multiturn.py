"""The Briter multi-turn absolute encoder."""

from drivers.devices.keller_series30 import Keller
from drivers.devices.modbus_sensor import ModbusSensor
from drivers.errors import Refused
from drivers.rig import Device
from drivers.transport.link import Link

_LISTEN_S = 0.12  # in its automatic mode it reports every 50 ms, unless that was changed


class Briter(ModbusSensor):
    _checked = False

    def __init__(self, device: Device, link: Link) -> None:
        super().__init__(device, link)
        self.cm3_per_count = device.cm3_per_step(device.counts_per_turn)
        self.span = device.counts_per_turn * device.turns

    def identify(self) -> None:
        if self._checked:
            return
        # A KELLER answers the same request, with a zero that would pass for a count.
        if self.read() == 0 and Keller(self.device, self.link).is_there():
            raise Refused("a KELLER answers at its address", "correct address and port in [volume]")
        if self.link.hears_unasked_data(_LISTEN_S):
            self.warnings = (
                f"Something on {self.device.port} sends without being asked, which causes gaps. "
                "Set the encoder from automatic reporting to query mode with its maker's tool.",
            )
        self._checked = True

    def read(self) -> float:
        return self._within_span(self._modbus.read_value(0x0000, "uint32"))
