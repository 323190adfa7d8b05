import { processWide } from './process-wide';

export function warnOnce(topic: string, message: string): void {
  const warned = processWide('warned', () => new Set<string>());
  if (warned.has(topic)) return;
  warned.add(topic);
  console.warn(`ssr-cache: ${message}`);
}

export function isProduction(): boolean {
  return process.env.NODE_ENV === 'production';
}
