import { type BusProgram, FrameBroken, MANNERS, type Manner, Party, nibblesOf } from "./party";
import { BAV, HSK, type HexbusWires } from "./wires";

type Answer = ArrayLike<number> | undefined;

/** What stands behind a simulated peripheral's handshake. */
export interface PeripheralLogic {
  answersTo(device: number): boolean;
  /** Takes a whole command message, and gives the response message if there is one. The bus stalls meanwhile. */
  answer(command: Uint8Array, signal: AbortSignal): Answer | Promise<Answer>;
}

const HEADER_SIZE = 9;
const BETWEEN_REQUESTS_MICROS = 2000;

/** A device on the simulated bus. */
export class SimulatedPeripheral {
  /** Time spent on each command, with HSK held. */
  workMicros: number = 0;
  private readonly party: Party;
  private wantsService = false;
  private frameBegan = false;

  constructor(
    wires: HexbusWires,
    private readonly logic: PeripheralLogic,
    manner: Manner = MANNERS.hextir,
  ) {
    wires.onLevels((changed) => void (this.frameBegan ||= (changed & BAV & ~wires.levels) !== 0));
    this.party = new Party(wires, "peripheral", manner);
    this.party.start(this.run());
  }

  requestService(on: boolean): void {
    this.wantsService = on;
    this.party.nudge();
  }

  private *run(): BusProgram {
    const { party } = this;
    for (;;) {
      yield* party.until(() => this.frameBegan || party.isHigh(BAV));
      yield* party.until(() => this.frameBegan, BETWEEN_REQUESTS_MICROS);
      yield* party.until(() => this.frameBegan || this.wantsService);
      if (!this.frameBegan) party.plug.pull(BAV);
      this.frameBegan = false;
      party.watchesBav = true;
      const aborted = new AbortController();
      try {
        yield* this.frame(aborted.signal);
      } catch (error) {
        if (!(error instanceof FrameBroken)) throw error;
        aborted.abort();
      }
      party.leaveFrame();
    }
  }

  private *frame(signal: AbortSignal): BusProgram {
    const { party, logic } = this;
    const low = yield* party.catchNibble(Infinity);
    party.plug.letGo(BAV);
    const device = low | ((yield* party.catchNibble()) << 4);
    const addressed = device === 0 || logic.answersTo(device);
    if (!addressed && !party.manner.likeHextir) return;
    const header = [device, ...(yield* party.catchBytes(HEADER_SIZE - 1))];
    if (!addressed) return;
    const command = Uint8Array.from(header.concat(yield* party.catchBytes(header[7] + 256 * header[8])));

    const response = yield* this.await(logic.answer(command, signal));
    if (!response || device === 0) return;
    yield* party.pause(this.workMicros);
    if (party.manner.likeHextir) party.plug.pull(BAV);
    party.plug.letGo(HSK);
    yield* party.hskHighFor(10);
    for (const nibble of nibblesOf(response)) yield* party.sendNibble(nibble);
    if (party.manner.likeHextir) yield* party.pause(30);
  }

  private *await(answer: Answer | Promise<Answer>): BusProgram<Answer> {
    if (!(answer instanceof Promise)) return answer;
    let settled: { value: Answer } | undefined;
    void answer.then((value) => {
      settled = { value };
      this.party.nudge();
    });
    this.party.wires.clock.yieldToPromises();
    yield* this.party.until(() => settled !== undefined);
    return settled?.value;
  }
}
