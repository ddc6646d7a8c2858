#!/usr/bin/env node
import { main } from "./program";
import { processTerminal } from "./terminal";

void main(process.argv.slice(2), { terminal: processTerminal() }).then((status) => {
  process.exitCode = status;
});
