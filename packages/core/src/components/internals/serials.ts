const serials = new WeakMap<object, number>();
let lastSerial = 0;

/** Stands for an object's identity, and does not keep it alive. */
export function serialOf(value: object): number {
  let serial = serials.get(value);
  if (serial === undefined) serials.set(value, (serial = lastSerial += 1));
  return serial;
}

export function hasSerial(value: unknown, serial: unknown): boolean {
  return serials.get(value as object) === serial;
}
