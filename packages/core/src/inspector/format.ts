const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

/** Each unit with its size, largest first. */
type Units = readonly (readonly [string, number])[];

const TIME_UNITS: Units = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
];
const SIZE_UNITS: Units = [
  ['GiB', 2 ** 30],
  ['MiB', 2 ** 20],
  ['KiB', 2 ** 10],
];

function inUnits(value: number, units: Units, smallest: string): string {
  const [unit, size] = units.find(([, each]) => Math.abs(value) >= each) ?? [smallest, 1];
  return `${threeDigits.format(value / size)} ${unit}`;
}

export function shorten(text: string, maxLength: number): string {
  return text.length > maxLength ? `${text.slice(0, maxLength)}…` : text;
}

export function formatCount(count: number): string {
  return whole.format(count);
}

export function formatTime(ms: number): string {
  return inUnits(ms, TIME_UNITS, 'ms');
}

export function formatBytes(bytes: number): string {
  return inUnits(bytes, SIZE_UNITS, 'B');
}

/** Rounds towards zero, so that 100% means all. */
export function formatShare(share: number): string {
  return Number.isFinite(share) ? `${Math.trunc(Math.round(share * 1e6) / 1e3) / 10 || 0}%` : '–';
}
