// Runs in the DeviceScript VM: the whole core, with a PC's end of the link on one side and a script on the other.
import { sleep } from "@devicescript/core";
import "../../src/core/globals";
import { Bridge } from "../../src/core/bridge";
import { ByteQueue } from "../../src/core/byte-queue";
import { EpspService } from "../../src/core/epsp/service";
import { MessageChannel } from "../../src/core/link/channel";
import { LinkEndpoint } from "../../src/core/link/endpoint";
import { SerialLease } from "../../src/core/serial-lease";
import { SignalService } from "../../src/core/signal-service";

export interface Turn {
  /** Wait for this many bytes on the serial line, and this many messages from the adapter. */
  bytes: number;
  messages: number;
  serial: number[];
  /** A message for the adapter: its type, then its payload. */
  message: number[];
}

class Pipe {
  input = new ByteQueue(512);
  output = new ByteQueue(512);
  read() {
    return this.input.shift();
  }
  write(value: number) {
    this.output.push(value);
  }
  room() {
    return this.output.room();
  }
  canWrite() {
    return true;
  }
  drained() {
    return true;
  }
  hungUp() {
    return false;
  }
  pin() {
    return false;
  }
  flush() {}
  configure(_rate: number, _dataBits: number, _parity: number, _stopBits: number) {}
  setDriver(_on: boolean) {}
  setPout(_on: boolean) {}
  setLed(_on: boolean) {}
}

/** Prints each byte on the serial line, and each message for the PC. The clock starts just short of its wrap. */
export async function replay(name: string, turns: Turn[]) {
  const usb = new Pipe();
  const serial = new Pipe();
  const bridge = new Bridge(usb, usb, 256, 300);
  bridge.add(new EpspService(bridge.channel, new SerialLease(serial)), 3);
  bridge.add(new SignalService(bridge.channel, usb), 4);
  bridge.start(0, 0);
  const link = new LinkEndpoint(false, 256);
  const pc = new MessageChannel(link, 300);
  let now = 0x7fffff00;
  let bytes = 0;
  let messages = 0;
  let next = 0;
  link.open(0x12345678, now);
  for (let idle = 0; idle < 40; idle++) {
    // The VM stops a program that runs for long without yielding.
    await sleep(1);
    now = (now + 250) | 0;
    for (let byte = link.nextByte(now); byte >= 0; byte = link.nextByte(now)) usb.input.push(byte);
    while (bridge.poll(now)) idle = 0;
    while (usb.output.length > 0) link.receive(usb.output.shift(), now);
    for (; serial.output.length > 0; bytes++) console.log(`${name} > ${serial.output.shift()}`);
    if (pc.poll()) idle = 0;
    if (pc.hasMessage) {
      for (let at = 0; at < pc.length; at++)
        console.log(`${name} message ${messages} ${pc.type} ${pc.inbox[at]}`);
      messages++;
      pc.consume();
    }
    if (next === turns.length || link.state !== 2 || !pc.canSend()) continue;
    const turn = turns[next];
    // A turn waits one round, so that the adapter has seen its own bytes leave.
    if (bytes < turn.bytes || messages < turn.messages || idle === 0) continue;
    next++;
    idle = 0;
    for (const byte of turn.serial) {
      serial.input.push(byte);
      console.log(`${name} < ${byte}`);
    }
    for (let at = 1; at < turn.message.length; at++) pc.scratch[at - 1] = turn.message[at];
    if (turn.message.length > 0) pc.send(turn.message[0], next, pc.scratch, turn.message.length - 1);
  }
}
