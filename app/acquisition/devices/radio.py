"""The computer's Bluetooth adapter: one event loop on one thread, and one scanner that all devices share."""

import asyncio
import concurrent.futures
import re
import sys
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import Any, NamedTuple, TypeVar

from app.acquisition.devices.retrying import Fault
from app.errors import Cancelled
from app.text import tr

T = TypeVar("T")
POLL_S = 0.05
ADAPTER_TIMEOUT_S = 4.0
# As BlueZ, Windows and macOS word them. Windows translates its own errors, so those go by their numbers.
_WANTS_PAIRING = re.compile(
    r"authentication|authori[sz]|encryption|not paired|access denied|att error: 0x0[58cf]|-2140864507|-2140864497", re.I
)
_LINK_LOST = re.compile(r"unreachable|not connected|disconnected|service discovery|-2147023673|-2147483629", re.I)
_RADIO_OFF = re.compile(r"-2147020577|0x800710df", re.I)


class PairingWanted(Fault):
    """The device refused a request, as it does until it is paired."""


class LinkLost(Fault):
    def __init__(self) -> None:
        super().__init__(tr("The Bluetooth link dropped. Bring the device closer, and check that it is still on."))


class Advert(NamedTuple):
    address: str
    name: str
    rssi_dbm: int
    services: tuple[str, ...]
    device: Any  # bleak's own, which connects without another scan


class Radio:
    """Windows allows Bluetooth calls only off the window's thread, and BlueZ only one scan to a program."""

    def __init__(self) -> None:
        self.loop = asyncio.new_event_loop()
        self.connecting = asyncio.Lock()  # adapters fail when asked for two connections at once
        self._switching = asyncio.Lock()
        self._scanner: Any = None
        self._listeners: list[dict[str, Advert]] = []
        threading.Thread(target=self.loop.run_forever, name="bluetooth", daemon=True).start()

    def run(self, work: Coroutine[Any, Any, T], stopping: threading.Event | None = None) -> T:
        """Wait, on another thread, for `work`. Raises a `Fault`, or `Cancelled` once `stopping` is set."""
        future = asyncio.run_coroutine_threadsafe(work, self.loop)
        while not concurrent.futures.wait([future], POLL_S).done:
            if stopping and stopping.is_set():
                future.cancel()
                raise Cancelled
        with _bluetooth_faults():
            return future.result()

    async def listen(self, seconds: float, enough: Callable[[list[Advert], float], bool] | None = None) -> list[Advert]:
        """Who advertises, strongest first. `enough` sees them and the time taken so far, and may end the scan."""
        async with self._scanning() as heard:
            start_s = self.loop.time()
            while (elapsed_s := self.loop.time() - start_s) < seconds:
                if enough and enough(list(heard.values()), elapsed_s):
                    break
                await asyncio.sleep(POLL_S)
        return sorted(heard.values(), key=lambda advert: -advert.rssi_dbm)

    @asynccontextmanager
    async def _scanning(self) -> AsyncIterator[dict[str, Advert]]:
        heard: dict[str, Advert] = {}
        self._listeners.append(heard)
        try:
            await self._switch_whole()
            yield heard
        finally:
            self._listeners = [other for other in self._listeners if other is not heard]
            with suppress(Fault), _bluetooth_faults():
                await self._switch_whole()

    async def _switch_whole(self) -> None:
        """A scanner that is cancelled half way through starting could never be stopped."""
        task = asyncio.ensure_future(self._switch())
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        await asyncio.shield(task)

    async def _switch(self) -> None:
        from bleak import BleakScanner

        async with self._switching, asyncio.timeout(ADAPTER_TIMEOUT_S):
            # Start afresh for each listener: a scan dies without notice when the adapter is switched off.
            scanner, self._scanner = self._scanner, None
            if scanner:
                with suppress(Fault), _bluetooth_faults():
                    await scanner.stop()
            if self._listeners:
                scanner = BleakScanner(self._heard)
                await scanner.start()
                self._scanner = scanner

    def _heard(self, device: Any, data: Any) -> None:
        name = (data.local_name or device.name or "").strip("\x00 ")
        for heard in self._listeners:
            known = heard.get(device.address)  # the name comes in only some of a device's packets
            services = tuple(data.service_uuids) or (known.services if known else ())
            heard[device.address] = Advert(
                device.address, name or (known.name if known else ""), data.rssi, services, device
            )


_radio: Radio | None = None
_creating = threading.Lock()


def radio() -> Radio:
    global _radio
    with _creating:
        _radio = _radio or Radio()
        return _radio


def scan(seconds: float, stopping: threading.Event | None = None) -> list[Advert]:
    """Raises a `Fault` that says what to switch on or install if Bluetooth cannot be used."""
    return radio().run(radio().listen(seconds), stopping)


@contextmanager
def _bluetooth_faults() -> Iterator[None]:
    from bleak import exc

    try:
        yield
    except exc.BleakBluetoothNotAvailableError as error:
        raise Fault(_unavailable_text(error.reason.name)) from error
    except TimeoutError as error:
        raise Fault(tr("Bluetooth did not answer. Restart the device, or switch Bluetooth off and on.")) from error
    except (exc.BleakError, OSError, EOFError) as error:
        raise bluetooth_fault(error) from error


def _unavailable_text(reason: str) -> str:
    if reason == "POWERED_OFF":
        return tr("Bluetooth is switched off. Switch it on in the system settings.")
    if reason.startswith("DENIED"):
        return tr("PulseBench may not use Bluetooth. Allow it in the system's privacy settings.")
    return tr("There is no Bluetooth Low Energy adapter. Plug one in, or enable it in the system settings.")


def bluetooth_fault(error: Exception) -> Fault:
    said = str(error) or type(error).__name__
    if sys.platform == "linux" and (
        isinstance(error, FileNotFoundError | ConnectionRefusedError) or "ServiceUnknown" in said or "Spawn" in said
    ):
        return Fault(tr("The Bluetooth service is not running. Install BlueZ and start it: systemctl start bluetooth."))
    if isinstance(error, PermissionError) or "AccessDenied" in said:
        return Fault(_unavailable_text("DENIED"))
    if _RADIO_OFF.search(said):
        return Fault(_unavailable_text("POWERED_OFF"))
    if _WANTS_PAIRING.search(said):
        return PairingWanted(
            tr("The device wants to be paired. Remove it in the system's Bluetooth settings, and pair it there again.")
        )
    if _LINK_LOST.search(said):
        return LinkLost()
    return Fault(tr("Bluetooth failed ({cause}). Restart the device and bring it closer.", cause=said))
