import { USB_PRODUCT_ID, USB_VENDOR_ID } from "../../core/link/messages";
import { EPSP_RATE } from "../../core/ports";
import { Adapter } from "../adapter/adapter";
import { cableTransport } from "../adapter/cable";
import { OldwireError } from "../errors";
import { loadSerialPort, openSerialPort } from "./serial-port";

/** USB has no bit rate, but the system wants to be told one. */
const LINK_RATE = 115200;

export interface PortInfo {
  path: string;
  vendorId?: string;
  productId?: string;
}

export function isAdapter(port: PortInfo): boolean {
  return (
    parseInt(port.vendorId ?? "", 16) === USB_VENDOR_ID &&
    parseInt(port.productId ?? "", 16) === USB_PRODUCT_ID
  );
}

export async function listPorts(): Promise<PortInfo[]> {
  const Port = await loadSerialPort();
  // On Linux the listing needs udevadm, which containers often lack.
  return Port.list().catch(() => []);
}

export function chooseAdapter(ports: readonly PortInfo[]): string {
  const paths = ports.filter(isAdapter).map((port) => port.path);
  if (paths.length === 1) return paths[0];
  throw new OldwireError(
    "no-adapter",
    paths.length === 0
      ? "No oldwire adapter is plugged in. Plug it in with a USB cable that carries data, or name it with " +
          "--port. Without an adapter, use --cable, --sim or --image."
      : `More than one adapter is plugged in (${paths.join(", ")}). Choose one with --port.`,
  );
}

/** Opens the adapter at `path`, or the only one that is plugged in. */
export async function openAdapter(path?: string): Promise<Adapter> {
  return Adapter.open(await openSerialPort(path ?? chooseAdapter(await listPorts()), LINK_RATE));
}

/** Opens a plain RS-232 port as if it were an adapter. Listening to both directions takes a second one. */
export async function openCable(path: string, secondPath?: string): Promise<Adapter> {
  const port = await openSerialPort(path, EPSP_RATE);
  try {
    const second = secondPath === undefined ? undefined : await openSerialPort(secondPath, EPSP_RATE);
    return await Adapter.open(cableTransport(port, second));
  } catch (error) {
    await port.close();
    throw error;
  }
}
