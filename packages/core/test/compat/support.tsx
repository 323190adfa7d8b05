import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import * as ReactServer from 'react-dom/server';
import * as compat from '@ssr-cache/core/compat';
import * as server from '@ssr-cache/core/server';

/** Renders with the cache that `/server` finds by itself, and fails unless that equals React. */
export function render(node, options = undefined) {
  const html = server.renderToString(node, options);
  expect(html).toBe(ReactServer.renderToString(node));
  return html;
}

/** An optimization whose events can be taken as strings such as 'hit Card'. */
export function optimize(config) {
  const events = [];
  const eventCallback = ({ event, cmpName }) => events.push(`${event} ${cmpName}`);
  return {
    ...compat.componentOptimization({ eventCallback, ...config }),
    take: () => events.splice(0),
  };
}

const START = '<!doctype html><div id="root">';
const END = '</div>';

function collecting(renderToStream) {
  return async (node, cache, memLife = undefined) => {
    const res = new PassThrough();
    const [page] = await Promise.all([
      text(res),
      renderToStream(node, cache, res, START, END, memLife),
    ]);
    expect([page.slice(0, START.length), page.slice(-END.length)]).toEqual([START, END]);
    return page.slice(START.length, -END.length);
  };
}

/** Each of compat's four functions as one that gives the markup, and React's that it must equal. */
export const RENDERERS = [
  ['renderToString', compat.renderToString, ReactServer.renderToString],
  ['renderToStaticMarkup', compat.renderToStaticMarkup, ReactServer.renderToStaticMarkup],
  ['renderToNodeStream', collecting(compat.renderToNodeStream), ReactServer.renderToString],
  [
    'renderToStaticNodeStream',
    collecting(compat.renderToStaticNodeStream),
    ReactServer.renderToStaticMarkup,
  ],
] as const;

/** Silences one console method, and gives the first argument of each call since the last time. */
export function spyOnConsole(method) {
  const spy = jest.spyOn(console, method).mockImplementation(() => {});
  return () => spy.mock.calls.splice(0).map(([first]) => String(first));
}
