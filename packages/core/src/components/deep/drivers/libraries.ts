import { types } from 'node:util';
import type { AnyContext, Element } from '../../internals/react';
import type { ContextDriver } from '../../internals/context-driver';
import { isObject } from '../../../util/guards';
import { emotion } from './emotion';
import { radixTooltip } from './radix';
import { reactIntl } from './react-intl';
import { reactRouter } from './react-router';
import { styledComponents } from './styled-components';
import { styledJsx } from './styled-jsx';
import { themeContexts, themes } from './themes';

const STYLE_LIBRARIES = [emotion, styledComponents, styledJsx];
const DRIVERS = [...reactRouter, radixTooltip, reactIntl, ...STYLE_LIBRARIES, themes];

/** The driver that `deep` uses for this value, if any knows it. */
export function libraryDriverFor(context: AnyContext, value: unknown): ContextDriver | undefined {
  if (!isObject(value) || types.isProxy(value)) return undefined;
  try {
    return DRIVERS.find((driver) => driver.matches(context, value));
  } catch {
    // A getter of the app's has thrown.
    return undefined;
  }
}

/** Learns which context is a theme from a library's own component, which reads it and the sheet. */
export function noteThemeRead(
  element: Element,
  reads: readonly { context: AnyContext; value: unknown }[],
): void {
  if (reads.length !== 2) return;
  for (const library of STYLE_LIBRARIES) {
    const index = library.themeRead?.(element);
    const [theme, sheet] = index === undefined ? [] : [reads[index], reads[1 - index]];
    if (!theme || !sheet) continue;
    // Without a provider, Emotion finds no cache and makes its own.
    const foundNone = library === emotion && sheet.value === null;
    if (foundNone || libraryDriverFor(sheet.context, sheet.value) === library) {
      themeContexts.add(theme.context);
    }
  }
}

const NAMES = new Map<ContextDriver | undefined, string>([
  [emotion, 'the Emotion cache'],
  [styledComponents, 'the styled-components sheet'],
  [styledJsx, 'the styled-jsx registry'],
  [reactIntl, 'the react-intl context'],
  [themes, 'the theme'],
]);
const MAX_METHODS_NAMED = 3;

/** For messages. It quotes no data: of a context without a name it gives the value's methods. */
export function nameOfContext(context: AnyContext, value: unknown): string {
  const name = NAMES.get(libraryDriverFor(context, value)) ?? context.displayName;
  if (name) return name;
  const isReadable = isObject(value) && !types.isProxy(value);
  const fields = isReadable ? Object.entries(Object.getOwnPropertyDescriptors(value)) : [];
  const methods = fields.filter(([, field]) => typeof field.value === 'function');
  const named = methods.slice(0, MAX_METHODS_NAMED).map(([method]) => `${method}()`);
  return `a context with no displayName${named.length > 0 ? `, holding ${named.join(', ')}` : ''}`;
}
