import { insist } from "../silicon-error";
import type { Bus } from "./processor";

export interface Register {
  value: number;
  read?: () => number;
  /** Called after `value` has changed. */
  onWrite?: (value: number) => void;
  /** Called before any access, to object to it. */
  guard?: (isWrite: boolean) => void;
}

/** Only registers that a model has declared exist. */
export class Registers implements Bus {
  private readonly byAddress = new Map<number, Register>();

  add(address: number, model: Partial<Register> = {}): Register {
    const register = {
      value: model.value ?? 0,
      read: model.read,
      onWrite: model.onWrite,
      guard: model.guard,
    };
    this.byAddress.set(address, register);
    return register;
  }

  read(address: number): number {
    const register = this.find(address, false);
    return register.read ? register.read() : register.value;
  }

  write(address: number, value: number): void {
    const register = this.find(address, true);
    register.value = value;
    register.onWrite?.(value);
  }

  private find(address: number, isWrite: boolean): Register {
    const register = this.byAddress.get(address);
    if (!register) insist(false, `nothing models the register at ${address.toString(16)}`);
    register.guard?.(isWrite);
    return register;
  }
}
