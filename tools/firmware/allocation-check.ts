// The firmware has no garbage collector, so an allocation in the main loop would in time use up its RAM.

/** Returns a chain of calls from the export `entry` to code that may allocate, if there is one. */
export function findAllocation(wat: string, entry: string): string[] | undefined {
  const bodies = new Map<string, string>();
  for (const body of wat.split(/^ \(func /m).slice(1)) bodies.set(body.split(/\s/, 1)[0] ?? "", body);
  const start = new RegExp(`\\(export "${entry}" \\(func (\\S+)\\)\\)`).exec(wat)?.[1];
  if (start === undefined || !bodies.has(start))
    throw new Error(`The firmware exports no function "${entry}".`);

  const chains = new Map<string, string[]>([[start, [start]]]);
  for (const [name, chain] of chains) {
    const body = bodies.get(name) ?? "";
    if (/global\.set \$~lib\/rt\/stub\/offset|call_indirect/.test(body)) return chain;
    for (const [, callee = ""] of body.matchAll(/\bcall (\$[^\s)]+)/g)) {
      if (!chains.has(callee)) chains.set(callee, [...chain, callee]);
    }
  }
  return undefined;
}
