// The link's session number is random, and shifts all that follows by a stuffed byte or a heap object.
// With it seeded, a failure can be repeated. OLDWIRE_SEED tries other numbers.
import { beforeEach, vi } from "vitest";
import { seeded } from "./bytes";

beforeEach(() => {
  const random = seeded(Number(process.env.OLDWIRE_SEED ?? 1));
  vi.spyOn(crypto, "getRandomValues").mockImplementation((values) => {
    values.set(values.map(() => random(2 ** 32)));
    return values;
  });
});
