/**
 * The ESP32-C3's pin map, by GPIO number. Names are seen from the adapter.
 * No line of a bus is on a strapping pin (2, 8 and 9). Those three have jobs that are safe while they are high.
 */
export const enum Pin {
  Hsk = 0,
  Bav = 1,
  /** Low while we send on RS-485. A transistor inverts it. */
  Rs485Driver = 2,
  Pout = 3,
  /** D0 to D3 follow one another from here. */
  Data = 4,
  /** High switches the bus's pull-up resistors on. */
  BusPullUps = 8,
  /** Low lights it. It is never driven high, since the BOOT button grounds it. */
  Led = 9,
  SerialOut = 10,
  Pin = 20,
  /** The boot ROM prints on this pin, so it is an input behind a resistor, and its text goes nowhere. */
  SerialIn = 21,
}
