import type { Command } from "commander";
import type { Context } from "../context";
import { addCommand } from "../options";
import { addAttr } from "./attr";
import { addBackup } from "./backup";
import { addConvert } from "./convert";
import { addCopy } from "./copy";
import { addFormat } from "./format";
import { addGet } from "./get";
import { addLs } from "./ls";
import { addMv } from "./mv";
import { addPut } from "./put";
import { addRestore } from "./restore";
import { addRm } from "./rm";

const COMMANDS = [
  addLs,
  addGet,
  addPut,
  addRm,
  addMv,
  addAttr,
  addBackup,
  addRestore,
  addFormat,
  addCopy,
  addConvert,
];

export function addEpson(parent: Command, context: Context): void {
  const epson = addCommand(
    parent,
    "epson",
    "Epson TF-20, TF-15 and PF-10 drives, and their disks",
    "epson ls --sim",
  );
  for (const add of COMMANDS) add(epson, context);
}
