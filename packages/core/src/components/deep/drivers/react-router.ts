// React Router 7, in static, data and framework mode. Its contexts are known by their names.
import { getOrAdd } from '../../../util/maps';
import { typeKindOf, nameOf, sourceOf, type Element } from '../../internals/react';
import { fingerprint } from '../pattern/fingerprint';
import type { ContextDriver, AnyObject } from '../../internals/context-driver';
import { hasMethods, isObject } from '../../../util/guards';
import { keyOfData, keyOfFields, UNKNOWN, view, viewOfFields } from '../../internals/view';

interface RouteMatch {
  pathname: string;
  pathnameBase: string;
  params: unknown;
  route: AnyObject;
}

const TARGET_PROPS: Record<string, string> = { Link: 'to', Form: 'action' };
const targetProps = new WeakMap<object, string>();

/** The app may have a `Link` of its own. The router's is known by an attribute that it writes. */
function targetPropOf(type: object): string {
  const isRouters = typeKindOf(type) === 'forwardRef' && sourceOf(type).includes('data-discover');
  return (isRouters && TARGET_PROPS[nameOf(type)]) || '';
}

/** A link or form that leads to an absolute path is the same on every page. */
function leadsFromRoot({ type, props }: Element): boolean {
  if (typeof type !== 'object') return false;
  const target = props[getOrAdd(targetProps, type as object, () => targetPropOf(type))];
  return typeof target === 'string' && /^\/(?![/\\])/.test(target) && !props.mask;
}

const navigation: ContextDriver = {
  matches: (context, value) =>
    context.displayName === 'Navigation' && hasMethods(value.navigator, 'createHref'),
  key({ navigator, ...rest }) {
    // The other methods of a static navigator only throw.
    if (rest.static !== true) return undefined;
    const { createHref, encodeLocation } = navigator as AnyObject;
    return fingerprint([rest, createHref, encodeLocation]);
  },
};

const IN_LOCATION = 'location.';

const location: ContextDriver = {
  matches: (context, value) => context.displayName === 'Location' && isObject(value.location),
  key(value, fields) {
    const held = (field: string): unknown =>
      field.startsWith(IN_LOCATION)
        ? (value.location as AnyObject)[field.slice(IN_LOCATION.length)]
        : value[field];
    return keyOfData(fields.map(held));
  },
  standIn(value, log) {
    const inner = viewOfFields(value.location as object, log, () => true, IN_LOCATION);
    return view(value, log, (field, held) => {
      if (field === 'location') return inner;
      log.read(field);
      return held;
    });
  },
  ignores: leadsFromRoot,
};

function describeMatch({ pathname, pathnameBase, params, route }: RouteMatch): unknown {
  return [pathname, pathnameBase, params, route.id, route.path, route.index];
}

const route: ContextDriver = {
  matches: (context, value) => context.displayName === 'Route' && Array.isArray(value.matches),
  key(value, fields) {
    const matches =
      fields.includes('matches') && (value.matches as RouteMatch[]).map(describeMatch);
    return keyOfData([value.isDataRoute, matches]);
  },
  standIn: (value, log) =>
    viewOfFields(value, log, (field) => field === 'matches' || field === 'isDataRoute'),
  ignores: leadsFromRoot,
};

/** What loaders and actions gave is the visitor's own, so it is not among these. */
const STATE_FIELDS = ['navigation', 'revalidation', 'fetchers'];

const dataRouterState: ContextDriver = {
  matches: (context, value) => context.displayName === 'DataRouterState' && 'loaderData' in value,
  key: keyOfFields,
  standIn: (value, log) => viewOfFields(value, log, (field) => STATE_FIELDS.includes(field)),
};

const ROUTER_FIELDS = ['basename', 'static', 'future'];

const dataRouter: ContextDriver = {
  matches: (context, value) => context.displayName === 'DataRouter' && isObject(value.router),
  key(value) {
    if (value.static !== true) return undefined;
    const both = [value, value.router as AnyObject];
    return keyOfData(both.map((each) => ROUTER_FIELDS.map((field) => each[field])));
  },
  standIn(value, log) {
    // A static router's methods throw, or are pure.
    const show = (field: string, held: unknown): unknown =>
      ROUTER_FIELDS.includes(field) || typeof held === 'function' ? held : UNKNOWN;
    const router = view(value.router as object, log, show);
    return view(value, log, (field, held) => (field === 'router' ? router : show(field, held)));
  },
  ignores: leadsFromRoot,
};

/** Links only ask whether it is there. */
const framework: ContextDriver = {
  matches: (context, value) => context.displayName === 'FrameworkContext' && 'manifest' in value,
  key: () => 'F',
  standIn: (value, log) => view(value, log, () => UNKNOWN),
  ignores: leadsFromRoot,
};

export const reactRouter = [navigation, location, route, dataRouterState, dataRouter, framework];
