"""A mock of BlueZ on a private D-Bus, for bleak's real Linux backend to talk to."""

import asyncio
import subprocess
import threading
import time

from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from tests.standins.firmware import Refused

ADAPTER = "/org/bluez/hci0"
DEVICE, CHARACTERISTIC = "org.bluez.Device1", "org.bluez.GattCharacteristic1"
_CONFIGURATION = """<busconfig>
  <listen>{address}</listen>
  <policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
</busconfig>"""
_PER_EVENT = 30  # notifications; hundreds at once would also overfill the socket of the bus
_SIGNATURES = {str: "s", bool: "b", int: "n", list: "as", bytes: "ay"}


def _variants(properties):
    return {
        key: Variant("o" if key in ("Adapter", "Device", "Service") else _SIGNATURES[type(value)], value)
        for key, value in properties.items()
    }


class PrivateBus:
    def __init__(self, folder):
        self.address = f"unix:path={folder}/bus"
        configuration = folder / "bus.conf"
        configuration.write_text(_CONFIGURATION.format(address=self.address), encoding="utf-8")
        command = ["dbus-daemon", f"--config-file={configuration}", "--nofork", "--print-address"]
        self._daemon = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert self._daemon.stdout.readline(), "dbus-daemon did not start"

    def close(self):
        self._daemon.terminate()
        self._daemon.communicate()


class BlueZ:
    """Runs on a thread of its own, as do the peripherals that are added to it."""

    def __init__(self, address):
        self._objects = {}
        self._peripherals = []
        self._discovering = False
        self.connect_s = 0.0  # Windows 11 takes about 10 s for each device
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._run(self._serve(address))

    def _run(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result(20)

    def do(self, action, *arguments):
        """Call `action` on the mock's thread."""

        async def work():
            return action(*arguments)

        return self._run(work())

    async def _serve(self, address):
        self._bus = await MessageBus(address).connect()
        self._bus.add_message_handler(self._handle)
        await self._bus.request_name("org.bluez")
        self._publish(ADAPTER, "org.bluez.Adapter1", {"Powered": True, "Roles": ["central"]})
        self._ticker = asyncio.create_task(self._tick())

    def close(self):
        async def finish():
            self._ticker.cancel()
            self._bus.disconnect()
            await asyncio.gather(self._ticker, self._bus.wait_for_disconnect(), return_exceptions=True)

        self._run(finish())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def add(self, peripheral):
        self.do(self._add, peripheral)
        return peripheral

    def _add(self, peripheral):
        peripheral.address = f"C0:FF:EE:00:00:{len(self._peripherals):02X}"
        peripheral.path = f"{ADAPTER}/dev_{peripheral.address.replace(':', '_')}"
        peripheral.bluez, peripheral.paths = self, {}
        self._peripherals.append(peripheral)
        device = {"Address": peripheral.address, "Name": peripheral.name, "Alias": peripheral.name, "Adapter": ADAPTER}
        states = {"Connected": False, "ServicesResolved": False, "Paired": False}
        self._publish(peripheral.path, DEVICE, {**device, **states, "UUIDs": list(peripheral.services)[:1]})
        for number, (service, characteristics) in enumerate(peripheral.services.items(), 1):
            service_path = f"{peripheral.path}/service{16 * number:04x}"
            self._publish(service_path, "org.bluez.GattService1", {"UUID": service, "Device": peripheral.path})
            for place, (uuid, flags) in enumerate(characteristics.items(), 1):
                path = peripheral.paths[uuid] = f"{service_path}/char{16 * number + place:04x}"
                self._publish(path, CHARACTERISTIC, {"UUID": uuid, "Service": service_path, "Flags": flags})

    def power(self, on):
        for peripheral in () if on else self._peripherals:
            self.drop(peripheral)
        self.do(self._change, ADAPTER, {"Powered": on})
        self._discovering &= on

    def remove_adapter(self):
        self.do(self._objects.pop, ADAPTER)
        body = [ADAPTER, ["org.bluez.Adapter1"]]
        self.do(self._signal, "/", "org.freedesktop.DBus.ObjectManager", "InterfacesRemoved", "oas", body)

    def drop(self, peripheral):
        self.do(self.set_link, peripheral, False)

    def notify(self, peripheral, uuid, data):
        """There is no ATT layer here, so the size limit of a notification is checked instead."""
        assert len(data) <= peripheral.payload_bytes
        if uuid in peripheral.subscribed:
            peripheral.queued.append((uuid, bytes(data)))

    def _deliver(self, peripheral):
        """A stalled link keeps what it is given, and then delivers it at the radio's pace."""
        if time.monotonic() >= peripheral.stalled_until_s:
            queued, peripheral.queued = peripheral.queued[:_PER_EVENT], peripheral.queued[_PER_EVENT:]
            for uuid, data in queued:
                self._change(peripheral.paths[uuid], {"Value": data})

    async def _tick(self):
        """Each turn is a connection event, which sends whatever has queued up."""
        for turn in range(10**9):
            await asyncio.sleep(0.015)
            for peripheral in self._peripherals:
                if peripheral.connected:
                    peripheral.tick()
                    self._deliver(peripheral)
                elif self._discovering and peripheral.in_range and turn % 4 == 0:
                    self._change(peripheral.path, {"RSSI": peripheral.rssi_dbm})

    def set_link(self, peripheral, up):
        if peripheral.connected != up:
            peripheral.connected, peripheral.subscribed, peripheral.queued = up, set(), []
            peripheral.connections += up
            peripheral.linked(up)
            self._change(peripheral.path, {"Connected": up, "ServicesResolved": up})

    def _signal(self, *parts):
        self._bus.send(Message.new_signal(*parts))

    def _publish(self, path, interface, properties):
        self._objects[path] = {interface: _variants(properties)}
        body = [path, self._objects[path]]
        self._signal("/", "org.freedesktop.DBus.ObjectManager", "InterfacesAdded", "oa{sa{sv}}", body)

    def _change(self, path, properties):
        ((interface, known),) = self._objects[path].items()
        known.update(changed := _variants(properties))
        self._signal(path, "org.freedesktop.DBus.Properties", "PropertiesChanged", "sa{sv}as", [interface, changed, []])

    def _handle(self, call):
        if call.message_type != MessageType.METHOD_CALL:
            return None
        if call.member in ("Connect", "Pair") and self.connect_s:
            self._loop.call_later(self.connect_s, lambda: self._bus.send(self._reply(call)))
            return True
        return self._reply(call)

    def _reply(self, call):
        try:
            return Message.new_method_return(call, *(self._answer(call) or ()))
        except Refused as refusal:
            return Message.new_error(call, f"org.bluez.Error.{refusal.args[0]}", refusal.args[1])

    def _answer(self, call):
        if call.member == "GetManagedObjects":
            return "a{oa{sa{sv}}}", [self._objects]
        if call.member == "StartDiscovery" and self._discovering:
            raise Refused("InProgress", "Operation already in progress")
        if call.member in ("StartDiscovery", "StopDiscovery"):
            self._discovering = call.member == "StartDiscovery"
        peripheral = next((each for each in self._peripherals if call.path.startswith(each.path)), None)
        if not peripheral:
            return None
        if call.path == peripheral.path:
            if call.member == "Pair":
                if not peripheral.can_pair:
                    raise Refused("AuthenticationFailed", "Authentication Failed")
                peripheral.paired = True
                self._change(peripheral.path, {"Paired": True})
            if call.member in ("Connect", "Pair", "Disconnect"):
                self.set_link(peripheral, call.member != "Disconnect")
            return None
        if not peripheral.connected:
            raise Refused("Failed", "Not connected")
        uuid = self._objects[call.path][CHARACTERISTIC]["UUID"].value
        if call.member == "ReadValue":
            return "ay", [bytes([peripheral.battery_percent])]
        if call.member == "StartNotify":
            peripheral.subscribed.add(uuid)
        elif call.member == "WriteValue":
            peripheral.commands.append(bytes(call.body[0]))
            peripheral.written(uuid, bytes(call.body[0]))
        return None
