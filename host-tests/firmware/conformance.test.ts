import { describe } from "vitest";
import { conformance } from "../support/conformance";
import { BOARDS } from "../support/rigs";

describe.each(Object.keys(BOARDS))("%s", (name) => conformance(BOARDS[name]));
