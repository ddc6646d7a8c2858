import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { ROOT, runPackageScript } from "../../tools/run";
import { toHex } from "./bytes";
import { scratch } from "./cli";
import { messagesOf, otherSide, parseScript, turns } from "./wire-script";

const turn = (fields) => ({ bytes: 0, messages: 0, serial: [], message: [], ...fields });

/** `replies` are given to the adapter as it comes to need them. */
function peerTurns(script, replies) {
  let bytes = 0;
  let number = 0;
  return parseScript(script).flatMap(({ mark, data }) => {
    if (mark === "<") return [turn({ bytes, serial: [...data] })];
    bytes += data.length;
    if (!replies || data[0] !== 1) return [];
    number++;
    return [turn({ messages: 2 * number, message: [0x13, number, 0, ...replies[number - 1].text] })];
  });
}

/** Compiles the core with @devicescript/cli, and replays a script in its VM in both roles. */
export function replayInDeviceScript(script) {
  const { requests, replies } = messagesOf(script);
  const asMaster = [
    ...requests.map((r) => turn({ message: [0x10, 0, 0, 0, 0, r.destination, r.source, r.code, ...r.text] })),
    ...peerTurns(script),
  ];
  const asSlave = [
    turn({ message: [0x11, requests[0].destination, ...new Uint8Array(33)] }),
    turn({ messages: 1 }),
    ...peerTurns(otherSide(script), replies),
  ];
  const at = scratch();
  for (const path of ["src/core", "host-tests/devicescript/replay.ts"]) {
    cpSync(join(ROOT, path), at(join("src", path)), { recursive: true });
  }
  at("devsconfig.json", "{}");
  at(
    "src/main.ts",
    `import { replay } from "./host-tests/devicescript/replay";
     await replay("master", ${JSON.stringify(asMaster)});
     await replay("slave", ${JSON.stringify(asSlave)});`,
  );
  const printed = runPackageScript(
    "@devicescript/cli/devicescript",
    ["run", "-t", "-T", "200000", "src/main.ts"],
    at(),
  );

  for (const [role, expected, type, delivered] of [
    ["master", script, 0x82, replies],
    ["slave", otherSide(script), 0x91, requests],
  ]) {
    const wire = [...printed.matchAll(new RegExp(`${role} ([<>]) (\\d+)`, "g"))];
    expect(turns(wire.map(([, mark, byte]) => ({ mark, data: [Number(byte)] })))).toEqual(
      turns(parseScript(expected)),
    );
    const payloads = new Map();
    for (const [, number, byte] of printed.matchAll(
      new RegExp(`${role} message (\\d+) ${type} (\\d+)`, "g"),
    )) {
      payloads.set(number, [...(payloads.get(number) ?? []), Number(byte)]);
    }
    expect([...payloads.values()].map((payload) => toHex(payload.slice(5)))).toEqual(
      delivered.map(({ text }) => toHex(text)),
    );
  }
}
