// The services of each kind of port, so that every board offers the same.
import { AsciiService } from "./ascii/service";
import { Bridge } from "./bridge";
import { EpspService } from "./epsp/service";
import { HexbusListenerService } from "./hexbus/listener-service";
import { HexbusService } from "./hexbus/service";
import { SoftLatch } from "./hexbus/soft-latch";
import { Ability } from "./link/messages";
import { SerialPort, SerialReceiver, Signals } from "./ports";
import { SerialLease } from "./serial-lease";
import { SignalService } from "./signal-service";
import { TapService } from "./tap-service";

export function addSerialProtocols(bridge: Bridge, lease: SerialLease): EpspService {
  const epsp: EpspService = new EpspService(bridge.channel, lease);
  bridge.add(epsp, Ability.EpspMaster | Ability.EpspSlave);
  bridge.add(new AsciiService(bridge.channel, lease), Ability.AsciiFrames);
  return epsp;
}

/** For a board with two receivers and an interrupt on the bus's edges. */
export function addEverything(
  bridge: Bridge,
  signals: Signals,
  serial: SerialPort,
  secondReceiver: SerialReceiver,
  latch: SoftLatch,
): HexbusService {
  const lease: SerialLease = new SerialLease(serial);
  addSerialProtocols(bridge, lease);
  bridge.add(new TapService(bridge.channel, lease, secondReceiver), Ability.SerialTap);
  const hexbus: HexbusService = new HexbusService(bridge.channel, latch);
  bridge.add(hexbus, Ability.HexbusMaster | Ability.HexbusPeripheral);
  bridge.add(new HexbusListenerService(bridge.channel, latch, hexbus), Ability.HexbusListener);
  bridge.add(new SignalService(bridge.channel, signals), Ability.PinPout);
  return hexbus;
}
