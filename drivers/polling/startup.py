"""Reading each sensor before a run, and saying in one sentence which could not be used."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from drivers.errors import (
    DeviceFault,
    DriverError,
    ImpossibleValue,
    Mismatch,
    NoReply,
    PortFault,
    Refused,
)
from drivers.polling.channel import Channel, Measurement
from drivers.rig import Rig

CONNECT_TRIES = 6
_ROUNDS, _MOST_ANSWERED = 12, 3
_BETWEEN_ROUNDS_S = 0.1


def first_read(channel: Channel, tries: int, opened_at_s: float) -> Measurement:
    """Read a sensor and check its settings, waiting for it if it may still be starting up."""
    clock = channel.sensor.link.clock
    awake_at_s = opened_at_s + channel.sensor.wake_s
    channel.check_settings()
    if tries > 1:
        channel.skip_first_values()
    while fault := (first := channel.measure(at_once=True)).fault:
        tries -= 1
        waking = isinstance(fault, NoReply) and clock.now() < awake_at_s
        if isinstance(fault, PortFault | Mismatch) or (tries <= 0 and not waking):
            break
    return first


def shared_bus_faults(channels: Sequence[Channel]) -> dict[str, DeviceFault]:
    """The sensors that seldom answer when they are asked straight after another on their bus."""
    links = [channel.sensor.link for channel in channels]
    sharing = [
        channel
        for channel in channels
        if links.count(channel.sensor.link) > 1 and channel.sensor.device.framing != "text"
    ]
    missed: dict[str, list[DeviceFault]] = defaultdict(list)
    for done in range(1, _ROUNDS + 1):
        for channel in sharing:
            if isinstance(fault := channel.measure(at_once=True).fault, NoReply):
                missed[channel.name].append(fault)
        if all(done - len(faults) > _MOST_ANSWERED for faults in missed.values()):
            return {}
        links[0].clock.sleep(_BETWEEN_ROUNDS_S)
    return {
        n: faults[-1] for n, faults in missed.items() if _ROUNDS - len(faults) <= _MOST_ANSWERED
    }


def connection_error(rig: Rig, faults: Mapping[str, DeviceFault]) -> DriverError:
    causes = defaultdict(list)
    for device in rig.devices:
        if fault := faults.get(device.channel):
            place = "" if isinstance(fault, PortFault) else f"{device}: "
            causes[place + fault.cause].append(device.channel)
    failed = " or ".join(f"{', '.join(names)} ({cause})" for cause, names in causes.items())
    remedies = ", and ".join(dict.fromkeys(fault.remedy for fault in faults.values()))
    if any(isinstance(each, NoReply | Refused | ImpossibleValue) for each in faults.values()):
        remedies += " (`pmt devices --rig` can help)"
    verb = "use" if all(isinstance(each, Mismatch) for each in faults.values()) else "read"
    return DriverError(f"Cannot {verb} {failed}; {remedies}.")
