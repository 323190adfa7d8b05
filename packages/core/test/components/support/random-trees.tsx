// Random React trees, described as plain data so that a cached component can take one as a prop.
import fc from 'fast-check';
import {
  Component,
  createContext,
  createElement,
  forwardRef,
  Fragment,
  lazy,
  memo,
  Suspense,
  useContext,
  useId,
  useState,
} from 'react';
import * as otherRenderer from 'react-dom/server.browser';
import { cached, live } from '@ssr-cache/core/react';

export const Language = createContext('none');
/** Not plain data, so its readers stay live. */
export const Session = createContext({ user: () => 'nobody' });

const Plain = ({ spec }) => build(spec);
const Memo = memo(Plain);
const Forward = forwardRef(({ spec }, _ref) => build(spec));
const Lazy = lazy(() => ({ then: (resolve) => resolve({ default: Plain }) }));
const Live = live(({ spec }) => (
  <>
    {useContext(Language)}
    {build(spec)}
  </>
));

class Class extends Component {
  static contextType = Language;
  render() {
    return <u lang={this.context}>{build(this.props.spec)}</u>;
  }
}

function Labelled({ spec }) {
  const [first, second] = [useId(), useId()];
  return (
    <label htmlFor={first} id={`${second}-label`}>
      {build(spec)}
    </label>
  );
}

function IdAsText({ spec }) {
  return (
    <>
      {useId()}
      {build(spec)}
    </>
  );
}

function UnusedId({ spec }) {
  useId();
  return build(spec);
}

function Restarts({ spec }) {
  const [count, setCount] = useState(0);
  if (count < 1) setCount(count + 1);
  return <s title={`${count} ${useId()}`}>{build(spec)}</s>;
}

const Translated = () => useContext(Language);
const User = () => <b>{useContext(Session).user()}</b>;

/** Calls `useId` many times over, in elements side by side. */
const Fields = ({ count }) => Array.from({ length: count }, (_, key) => <Labelled key={key} />);

/** What a component that renders a mail or a feed with another build of React would embed. */
const Embedded = () => (
  <samp>{otherRenderer.renderToString(<Cached spec={['host', 'a', ['x']]} />)}</samp>
);

const Cached = cached(Plain, { name: 'Cached' });
const Framed = cached(
  ({ spec, children }) => (
    <section>
      {build(spec)}
      {children}
    </section>
  ),
  { name: 'Framed', slots: ['children'] },
);

/** Each takes a `spec`. More may be added before `makeTreeSpec` is called, here and below. */
export const WRAPPERS = {
  Plain,
  Memo,
  Forward,
  Lazy,
  Live,
  Class,
  Labelled,
  IdAsText,
  UnusedId,
  Restarts,
};

/** Each takes children. */
export const CONTAINERS = { Fragment };

export const LEAVES = {
  translated: () => <Translated />,
  consumer: () => <Language.Consumer>{(language) => <i>{language}</i>}</Language.Consumer>,
  user: () => <User />,
  fields: (n) => <Fields count={n * 15} />,
  embedded: () => <Embedded />,
  script: (n) => <script type="application/json">{n}</script>,
  title: (n) => <title>{`title ${n}`}</title>,
  meta: (n) => <meta name="n" content={n} />,
  sheet: (n) => <link rel="stylesheet" href={`/${n}.css`} precedence="default" />,
  eager: (n) => <img src={`/${n}.png`} alt="" />,
  lazy: (n) => <img src={`/${n}.png`} loading="lazy" alt="" />,
  picture: (n) => createElement('picture', null, <img src={`/p${n}.png`} alt="" />),
  svg: (n) => createElement('svg', null, <title>{`icon ${n}`}</title>),
  select: (n) =>
    createElement('select', { defaultValue: n }, <option>1</option>, <option>2</option>),
};

export function build(spec) {
  if (typeof spec !== 'object' || spec === null) return spec;
  const [kind, ...rest] = spec;
  const [first, second] = rest;
  switch (kind) {
    case 'host':
      return createElement(first, null, ...second.map(build));
    case 'fragment':
      return createElement(Fragment, null, ...first.map(build));
    case 'array':
      return first.map((item, key) => <Fragment key={key}>{build(item)}</Fragment>);
    case 'wrap':
      return createElement(WRAPPERS[first], { spec: second });
    case 'container':
      return createElement(CONTAINERS[first], null, ...second.map(build));
    case 'leaf':
      return LEAVES[first](second);
    case 'language':
      return <Language.Provider value={first}>{build(second)}</Language.Provider>;
    case 'session':
      return <Session.Provider value={{ user: () => 'inner' }}>{build(first)}</Session.Provider>;
    case 'suspense':
      return <Suspense fallback="wait">{build(first)}</Suspense>;
    case 'cached':
      return <Cached spec={first} />;
    case 'thread':
      return (
        <Cached
          spec={first === 0 ? second : ['host', 'div', [first, ['thread', first - 1, second]]]}
        />
      );
    default:
      return <Framed spec={first}>{<Plain spec={second} />}</Framed>;
  }
}

const tuple = (kind, ...parts) => fc.tuple(fc.constant(kind), ...parts);

export const makeTreeSpec = ({ containerWeight = 0 } = {}) =>
  fc.letrec((tie) => {
    const items = fc.array(tie('node'), { maxLength: 4 });
    const text = fc.constantFrom('a', 'b <&> "', '', 'é€😀', 0, 7, null, false);
    const leaf = tuple(
      'leaf',
      fc.constantFrom(...Object.keys(LEAVES)),
      fc.integer({ min: 1, max: 3 }),
    );
    return {
      node: fc.oneof(
        { maxDepth: 6, depthSize: 'xlarge' },
        { weight: 5, arbitrary: fc.oneof(text, leaf) },
        { weight: 4, arbitrary: tuple('host', fc.constantFrom('div', 'span', 'pre', 'a'), items) },
        { weight: 2, arbitrary: tuple('fragment', items) },
        tuple('array', items),
        {
          weight: containerWeight,
          arbitrary: tuple('container', fc.constantFrom(...Object.keys(CONTAINERS)), items),
        },
        {
          weight: 4,
          arbitrary: tuple('wrap', fc.constantFrom(...Object.keys(WRAPPERS)), tie('node')),
        },
        tuple('language', fc.constantFrom('de', 'es'), tie('node')),
        tuple('session', tie('node')),
        tuple('suspense', tie('node')),
        { weight: 2, arbitrary: tuple('cached', tie('node')) },
        tuple('thread', fc.integer({ min: 3, max: 16 }), tie('node')),
        tuple('framed', tie('node'), tie('node')),
      ),
    };
  }).node;

export const treeSpec = makeTreeSpec();

/** A page that shows `spec` in a cached component, after `offset` siblings that move its ids. */
export function page(spec, { offset, language, user }) {
  const siblings = Array.from({ length: offset }, () => 'x');
  return (
    <Language.Provider value={language}>
      <Session.Provider value={{ user: () => user }}>
        {createElement('main', null, ...siblings, <Cached spec={spec} />, 'y', <Labelled />)}
      </Session.Provider>
    </Language.Provider>
  );
}
