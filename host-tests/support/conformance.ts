// What every build of the adapter must do, whatever it runs on.
import { expect, test } from "vitest";
import { sleep } from "../../src/host/adapter/scheduler";
import { range } from "../../src/host/bytes";
import { EpsonDrive } from "../../src/host/epson/drive";
import { BYTE_MICROS } from "../../src/sim/serial-line";
import { noise, same } from "./bytes";
import { attachDrive, openRig, readAll } from "./rigs";
import { OWN_EXCHANGES, replayAsMaster, replayAsSlave } from "./wire-script";

export function conformance(plugIn) {
  const open = async () => openRig(await plugIn());

  test("EPSP as master", async () => replayAsMaster(await open(), OWN_EXCHANGES));

  test("EPSP as slave", async () => replayAsSlave(await open(), OWN_EXCHANGES));

  test("reads and writes a TF-20, always with the pause after EOT in its window", async () => {
    const rig = await open();
    const { image, requests } = attachDrive(rig.board);
    const sent = [];
    rig.cable.fromAdapter.onByte((byte) => sent.push({ byte, at: rig.clock.now() }));
    const drive = new EpsonDrive(rig.adapter.epsp, "A");
    await drive.write(new Map([[300, new Uint8Array(128).fill(0xc0)]]));
    expect(await readAll(drive, range(298, 4))).toEqual(
      range(298, 4).map((index) => image.readSector(index)),
    );
    expect(image.sector(300)[127]).toBe(0xc0);
    const pauses = sent.flatMap(({ byte, at }, index) =>
      byte === 0x31 && sent[index - 1].byte === 0x04 ? [at - sent[index - 1].at - BYTE_MICROS] : [],
    );
    expect(pauses).toHaveLength(requests.length);
    expect(Math.min(...pauses)).toBeGreaterThan(998);
    expect(Math.max(...pauses)).toBeLessThan(1300);
  });

  test("sets POUT, reads PIN and reports its changes", async () => {
    const { adapter, board, clock } = await open();
    expect([board.pout, await adapter.readSignals()]).toEqual([false, { pin: false, pout: false }]);
    await adapter.setPout(true);
    expect(board.pout).toBe(true);
    const changes = [];
    await adapter.watchPin((change) => changes.push(change));
    for (const level of [true, false, true]) {
      board.setPin(level);
      await sleep(clock, 10000);
    }
    expect(changes.map(({ pin, edges }) => `${pin} ${edges}`)).toEqual(["true 1", "false 1", "true 1"]);
    expect(Math.abs(changes[1].atMicros - changes[0].atMicros - 10000)).toBeLessThan(200);
    expect(await adapter.readSignals()).toEqual({ pin: true, pout: true });
  });

  test("lights the lamp while the line is busy", async () => {
    const { board, clock, cable } = await open();
    cable.toAdapter.send([0]);
    await sleep(clock, 5000);
    expect(board.led).toBe(true);
    await sleep(clock, 50000);
    expect(board.led).toBe(false);
  });

  test("echoes messages of every awkward length, up to 65,535 bytes", async () => {
    const { adapter } = await open();
    for (const length of [...range(36, 12), 0, 122, 123, 65535]) {
      expect(same(await adapter.echo(noise(length)), noise(length))).toBe(true);
    }
  });

  test("lets go of POUT when the port is closed or lost", async () => {
    const board = await plugIn();
    for (const leave of [(rig) => rig.adapter.close(), (rig) => rig.pipe.unplug()]) {
      const rig = await openRig(board);
      await rig.adapter.setPout(true);
      await leave(rig);
      await sleep(board.clock, 5000);
      expect(board.pout).toBe(false);
    }
  });

  test("a restart is reported, and the link can be opened again", async () => {
    const rig = await open();
    await rig.adapter.setPout(true);
    rig.board.restart();
    await expect(rig.adapter.echo(noise(3))).rejects.toThrow(/restarted/);
    expect(await (await openRig(rig.board)).adapter.readSignals()).toEqual({ pin: false, pout: false });
  });
}
