export interface Figure {
  /** Its name in the JSON object. */
  key: string;
  label: string;
  value: number;
  unit: string;
  atMost?: number;
  atLeast?: number;
}

export function meetsTarget({ value, atMost = Infinity, atLeast = -Infinity }: Figure): boolean {
  return value <= atMost && value >= atLeast;
}
