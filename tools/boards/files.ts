// npm run boards: writes each board's picture, netlist and parts list.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../run";
import { ADAPTERS } from "./adapters";
import { CABLES } from "./cables";
import { netlist, partsList } from "./circuit";
import { drawCables, drawCircuit } from "./picture";

export function boardFiles(): [path: string, contents: string][] {
  const files: [string, string][] = [["cables.svg", drawCables(CABLES)]];
  for (const [folder, circuit] of Object.entries(ADAPTERS))
    files.push(
      [`${folder}/wiring.svg`, drawCircuit(circuit)],
      [`${folder}/netlist.txt`, netlist(circuit)],
      [`${folder}/parts.csv`, partsList(circuit)],
    );
  return files.map(([name, contents]) => [join(ROOT, "boards", name), contents]);
}

if (process.argv[1] === __filename)
  for (const [path, contents] of boardFiles()) writeFileSync(path, contents);
