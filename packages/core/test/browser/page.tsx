// The page that client-components.e2e.test.ts renders on the server and hydrates in Chromium.
import * as React from 'react';
import { CachedFragment } from '../../src/react/cached-fragment';
import { ClientOnly } from '../../src/react/client-only';

const { StrictMode, useEffect, useId, useState } = React;
const log = (globalThis.log = { mounted: 0, fallbacks: 0 });

export function Counter({ label }) {
  const id = useId();
  const [count, setCount] = useState(0);
  useEffect(() => {
    log.mounted += 1;
    return () => void (log.mounted -= 1);
  }, []);
  return (
    <p>
      <label htmlFor={`${id}-button`}>{label}</label>
      <button id={`${id}-button`} onClick={() => setCount(count + 1)}>
        {count}
      </button>
    </p>
  );
}

export function Nest({ inner }) {
  return (
    <div>
      <Counter label="outer" />
      <CachedFragment component={Counter} fragment={inner} fragmentProps={{ label: 'twin' }} />
    </div>
  );
}

function Fallback() {
  log.fallbacks += 1;
  return <i>Not yet</i>;
}

/** `html` holds fragments by name. Tests change the rest through `globalThis.update`. */
function Content({ html }) {
  const [state, setState] = useState({
    label: 'twin',
    fragment: 'twin',
    isShown: true,
    mode: 'visible',
  });
  globalThis.update = (change) => setState({ ...state, ...change });
  const { Activity } = React;
  const counter = (label, props) => (
    <CachedFragment
      component={Counter}
      fragment={html[label]}
      fragmentProps={{ label }}
      {...props}
    />
  );
  return (
    <main>
      <Counter label="page" />
      <section id="client">
        <ClientOnly fallback={<Fallback />}>
          <Counter label="client" />
        </ClientOnly>
        {state.isLateShown && <ClientOnly fallback={<Fallback />}>late</ClientOnly>}
      </section>
      <section id="changing">
        {state.isShown && counter(state.fragment, { fragmentProps: { label: state.label } })}
      </section>
      <section id="twin">
        {Activity ? <Activity mode={state.mode}>{counter('twin')}</Activity> : counter('twin')}
      </section>
      <section id="prefixed">{counter('prefixed', { identifierPrefix: 'cdn-' })}</section>
      <section id="lookalike">{counter(html.lookalikeText)}</section>
      <section id="nest">
        <CachedFragment
          component={Nest}
          fragment={html.nest}
          fragmentProps={{ inner: html.twin }}
        />
      </section>
    </main>
  );
}

export function Page(props) {
  return (
    <StrictMode>
      <Content {...props} />
    </StrictMode>
  );
}
