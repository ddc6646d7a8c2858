import { defineConfig } from "vitest/config";

/** Only a hang should reach this. No test measures the wall clock. */
const testTimeout = 240000;
const samples = "host-tests/samples/**/*.test.ts";

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "own", include: ["host-tests/**/*.test.ts"], exclude: [samples], testTimeout } },
      // These read other people's disks and captures, from ../shared or from $OLDWIRE_SHARED.
      { test: { name: "samples", include: [samples], testTimeout } },
    ],
  },
});
