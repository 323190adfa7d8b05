export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

export function hasMethods(value: unknown, ...names: string[]): boolean {
  const fields = value as Record<string, unknown> | null | undefined;
  return names.every((name) => typeof fields?.[name] === 'function');
}
