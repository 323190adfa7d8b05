// Only themes are keyed with their functions. Any store would pass for one, and its state be stored.
import { sourceOf, type AnyContext } from '../../internals/react';
import { fingerprint } from '../pattern/fingerprint';
import type { ContextDriver, AnyObject } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';

/** The contexts from which a style library's own components have taken their theme. */
export const themeContexts = new WeakSet<AnyContext>();

/** Where MUI puts its theme beside another library's. */
const MUI_THEME_ID = '$$material';
const MUI_SX =
  /^function ?\w*\((\w+)\)\s*\{\s*return [^;]*\(\{\s*sx:\s*\1,\s*theme:\s*this\s*\}\);?\s*\}$/;

function isMuiTheme(value: unknown): value is AnyObject {
  return (
    isObject(value) && isObject(value.unstable_sxConfig) && hasMethods(value.breakpoints, 'up')
  );
}

/** MUI also provides its theme in a private context, and `theme.components` in another. */
function isOfMui(value: AnyObject): boolean {
  if (isMuiTheme(value) || isMuiTheme(value[MUI_THEME_ID])) return true;
  return Object.keys(value).some((field) => /^Mui[A-Z]/.test(field));
}

type Spacing = (...factors: number[]) => unknown;

function isGenerated(theme: AnyObject): boolean {
  const spacing = theme.spacing as Spacing;
  const generated = (theme.generateSpacing as () => Spacing)();
  return sourceOf(generated) === sourceOf(spacing) && generated(0, 1, 2, 3) === spacing(0, 1, 2, 3);
}

/** With `cssVariables`, MUI makes two functions anew for each request, from the other fields. */
function withoutRemade(theme: AnyObject): AnyObject {
  const inner = theme[MUI_THEME_ID];
  if (isMuiTheme(inner)) return { ...theme, [MUI_THEME_ID]: withoutRemade(inner) };
  if (!isMuiTheme(theme) || !hasMethods(theme, 'generateSpacing', 'spacing')) return theme;
  const kept = { ...theme };
  if (isGenerated(theme)) kept.spacing = null;
  if (MUI_SX.test(sourceOf(theme.unstable_sx))) kept.unstable_sx = null;
  return kept;
}

export const themes: ContextDriver = {
  matches: (context, value) => themeContexts.has(context) || isOfMui(value),
  key: (theme) => fingerprint(withoutRemade(theme)),
};
