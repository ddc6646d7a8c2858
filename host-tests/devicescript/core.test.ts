import { test } from "vitest";
import { replayInDeviceScript } from "../support/devicescript";
import { OWN_EXCHANGES } from "../support/wire-script";

test("the core runs in the DeviceScript VM, in both roles", () => replayInDeviceScript(OWN_EXCHANGES));
