// What a UART makes of a character that was sent in another format.
import { SERIAL_DAMAGED, SERIAL_PARITY_ERROR } from "../core/ports";
import { type SerialFormat, describeFormat } from "../host/adapter/serial-format";

function parityBit(byte: number, { parity }: SerialFormat): number[] {
  const odd = byte.toString(2).replaceAll("0", "").length & 1;
  return { none: [], even: [odd], odd: [odd ^ 1], mark: [1], space: [0] }[parity];
}

/** Samples one character, with an idle line after it. Gives bytes, each with its error bits. */
export function receiveAs(byte: number, sent: SerialFormat, ours: SerialFormat): number[] {
  const data = byte & ((1 << sent.dataBits) - 1);
  if (sent === ours || describeFormat(sent) === describeFormat(ours)) return [data];
  const bits = [
    0,
    ...Array.from({ length: sent.dataBits }, (_, bit) => (data >> bit) & 1),
    ...parityBit(data, sent),
  ];
  const step = sent.rate / ours.rate;
  const received: number[] = [];
  for (let start = 0; start >= 0;) {
    let at = start - step / 2;
    const sample = (): number => bits[Math.floor((at += step))] ?? 1;
    if (sample() === 0) {
      let value = 0;
      for (let bit = 0; bit < ours.dataBits; bit++) value |= sample() << bit;
      const badParity = parityBit(value, ours).some((bit) => bit !== sample());
      received.push(value | (badParity ? SERIAL_PARITY_ERROR : 0) | (sample() ? 0 : SERIAL_DAMAGED));
    }
    start = bits.findIndex((bit, index) => index > at && bit === 0 && bits[index - 1] === 1);
  }
  return received;
}
