"""The drivers on the system's own ports, and outside clients on the emulators."""

import os
import re
import shutil
import subprocess
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from pymodbus.client import ModbusTcpClient
from pytest import approx

from drivers.clock import RealClock
from drivers.errors import DriverError
from drivers.instruments import Instruments
from drivers.transport import ports as real_ports
from tests.drivers.rigs import SENSOR_PAIRS, make_bench, poll_until, rig_of, served, set_kpa

needs_pty = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no ptys")
TRANSPORTS = pytest.mark.parametrize("pty", [False, pytest.param(True, marks=needs_pty)])


def real_bench(**options):
    bench = make_bench(RealClock(), paced=False, **options)
    set_kpa(bench, 1250)
    return bench


def good(poll):
    return poll.fault is None


@TRANSPORTS
@pytest.mark.parametrize(("pressure", "volume"), SENSOR_PAIRS)
def test_every_sensor(pty, pressure, volume):
    bench = real_bench(pressure=pressure, volume=volume, pore=True, motor=True)
    with served(bench, pty) as ports, Instruments(rig_of(bench, ports), bench.clock) as rig:
        rig.connect()
        poll = poll_until(rig, good)
        assert (poll.pressure_kpa, poll.pore_kpa) == (approx(1250, abs=3), approx(0, abs=2))
        rig.motor.move_by(0.25, 5)
        poll_until(rig, lambda poll: poll.volume_cm3 == approx(0.25, abs=0.005))


@TRANSPORTS
def test_a_port_serves_one_program_and_survives_unplugging(pty):
    bench = real_bench()
    with served(bench, pty) as ports:
        rig = rig_of(bench, ports)
        with Instruments(rig, bench.clock) as first:
            first.connect()
            with pytest.raises(DriverError, match="in use by another program"):
                Instruments(rig, bench.clock).connect()
            bench.unplug()
            assert poll_until(first, lambda poll: poll.pressure_kpa is None).fault
            bench.replug()
            poll_until(first, good)
        with Instruments(rig, bench.clock) as second:
            poll_until(second, good)


@TRANSPORTS
@pytest.mark.parametrize("stream_hz", [0, 50])
def test_a_text_readout_survives_unplugging(pty, stream_hz):
    bench = real_bench(pressure="text", volume="text", stream_hz=stream_hz)
    bench.devices["pressure"].boot_s = 0.0
    with served(bench, pty) as ports, Instruments(rig_of(bench, ports), bench.clock) as rig:
        rig.connect()
        assert poll_until(rig, good).pressure_kpa == 1250
        bench.unplug()
        poll_until(rig, lambda poll: ports["sim-readout"] in (poll.fault or ""))
        bench.replug()
        assert poll_until(rig, lambda poll: poll.datum_doubtful).volume_cm3 == 0


@needs_pty
@pytest.mark.parametrize("by_name", [True, False])
def test_an_adapter_is_found_again_under_another_name(monkeypatch, by_name):
    before, after = real_bench(), real_bench()
    set_kpa(after, 1300)
    plugged_in = SimpleNamespace(description="USB RS-485", serial_number="FT42", location=None)
    monkeypatch.setattr(real_ports.list_ports, "comports", lambda: [plugged_in])
    with served(before, pty=True) as old, served(after, pty=True) as new:
        plugged_in.device = old["sim-bus"]
        rig = rig_of(before, old if by_name else {"sim-bus": "usb:FT42"})
        with Instruments(rig, before.clock) as instruments:
            instruments.connect()
            before.unplug()
            plugged_in.device = new["sim-bus"]
            poll_until(instruments, lambda poll: poll.pressure_kpa == 1300)


def test_a_spare_adapter_may_take_a_lost_ones_name_but_a_neighbour_may_not(monkeypatch):
    opened, open_port = [], real_ports.RealPorts()
    monkeypatch.setattr(real_ports.serial.Serial, "open", lambda port: opened.append(port.port))

    def open_among(name, **usb_serials):
        present = [real_ports.FoundPort(port, "", each) for port, each in usb_serials.items()]
        monkeypatch.setattr(real_ports, "find_ports", lambda: present)
        open_port(name, baud=9600, parity="none", stop_bits=1, dtr=True)

    open_among("COM4", COM4="SENSORS", COM5="MOTORA")
    open_among("usb:motor", COM4="SENSORS", COM5="MOTORA")
    with pytest.raises(FileNotFoundError):
        open_among("COM4", COM4="MOTORA")
    open_among("COM4", COM4="SPARE", COM5="MOTORA")
    assert opened == ["COM4", "COM5", "COM4"]


def test_dtr_is_set_before_the_port_opens(monkeypatch):
    seen = []
    monkeypatch.setattr(real_ports.serial.Serial, "open", lambda port: seen.append(port.dtr))
    real_ports.RealPorts()("nowhere", baud=230400, parity="none", stop_bits=1, dtr=False)
    assert seen == [False]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("PermissionError(13, 'Access is denied.', None, 5)", "in use by another program"),
        (
            "FileNotFoundError(2, 'The system cannot find the file specified.', None, 2)",
            "not there",
        ),
    ],
)
def test_windows_refusals_are_explained(monkeypatch, text, said):
    def refuse(_):
        raise real_ports.serial.SerialException(f"could not open port 'COM4': {text}")

    monkeypatch.setattr(real_ports.serial.Serial, "open", refuse)
    with pytest.raises(DriverError, match=said):
        Instruments(rig_of(real_bench(), {"sim-bus": "COM4"}), RealClock()).connect()


def test_a_stuck_gauge_on_its_own_port_does_not_hold_up_the_encoder():
    bench, release = real_bench(pressure="crystal-xp2i"), threading.Event()
    rig = rig_of(bench, pressure={"timeout_s": 0.1})
    with Instruments(rig, bench.clock, bench.open_port) as instruments:
        instruments.connect()
        poll_until(instruments, good)
        set_kpa(bench, lambda: release.wait() * 1251)
        try:
            poll_until(instruments, lambda p: (p.pressure_kpa, p.volume_cm3) == (None, 0))
        finally:
            release.set()
        poll_until(instruments, lambda poll: poll.pressure_kpa == approx(1251))


def test_modbus_tcp_with_our_driver_and_with_pymodbus():
    bench = real_bench(modbus_framing="tcp")
    with served(bench) as ports:
        with Instruments(rig_of(bench, ports), bench.clock) as instruments:
            assert poll_until(instruments, good).pressure_kpa == 1250
        with ModbusTcpClient("127.0.0.1", port=int(ports["sim-bus"].rpartition(":")[2])) as client:
            assert client.read_holding_registers(0, count=2, device_id=2).registers == [1, 0x763B]


@pytest.mark.skipif(
    not (shutil.which("mbpoll") and shutil.which("socat")), reason="needs mbpoll and socat"
)
@pytest.mark.parametrize(
    ("pressure", "line", "options", "expected"),
    [
        ("keller-series30", "sim-bus", "-b 9600 -a 1 -r 2 -t 4:float -B", 12.5),
        ("keller-series30", "sim-bus", "-b 9600 -a 2 -r 0 -t 4:int -B", 95803),
        ("keller-series30", "sim-motor", "-b 38400 -a 1 -r 4099 -t 4", 0x32),
        ("modbus", "sim-bus", "-b 9600 -a 1 -r 0 -t 3", approx(6000, abs=3)),
    ],
)
def test_mbpoll_agrees_with_the_emulators(tmp_path, pressure, line, options, expected):
    link = Path(tmp_path, "pty")
    with served(real_bench(pressure=pressure, motor=True)) as ports:
        address = ports[line].removeprefix("socket://")
        with subprocess.Popen(["socat", f"pty,raw,echo=0,link={link}", f"tcp:{address}"]) as socat:
            try:
                while not link.exists() and socat.poll() is None:
                    threading.Event().wait(0.01)
                command = f"mbpoll -m rtu -P none -0 -1 -o 5 {options}".split()
                said = subprocess.check_output([*command, link.readlink()], text=True)
            finally:
                socat.terminate()
    assert float(re.search(r"^\[\d+\]:\s+(\S+)", said, re.MULTILINE)[1]) == expected
