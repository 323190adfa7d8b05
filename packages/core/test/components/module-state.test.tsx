// Libraries that keep their state in a module.
import { createInstance } from 'i18next';
import { createElement } from 'react';
import * as ReactServer from 'react-dom/server';
import { cached } from '@ssr-cache/core/react';
import { renderToString } from '@ssr-cache/core/server';
import { times } from './support/deep';
import { forbidConsole, setUp } from './support/harness';

const library = (name) =>
  require(require.resolve(name, { paths: [`${__dirname}/../../../../test/libraries`] }));
const { css, extractCss, setup, styled } = library('goober');
const { createGlobalStyles } = library('goober/global');
const { I18nContext, I18nextProvider, initReactI18next, Trans } = library('react-i18next');
const { atom, getDefaultStore, useAtomValue } = library('jotai');

forbidConsole();
setup(createElement);

const Stored = jest.fn(() => (
  <ul>
    {times(8, (key) => (
      <li key={key} />
    ))}
  </ul>
));

describe.each([false, true])('with deep: %s', (deep) => {
  const cardWith = (part) =>
    cached(
      () => (
        <div>
          {part}
          <Stored />
        </div>
      ),
      { name: 'Card', deep },
    );

  const Title = styled('h1')({ color: 'red' });
  const Badge = () => (
    <p>
      <b className={`badge ${css({ order: 2 })}`} />
    </p>
  );
  const Frame = ({ children }) => <section>{children}</section>;
  const Framed = () => (
    <Frame>
      <i className={css({ order: 3 })} />
    </Frame>
  );
  const Global = createGlobalStyles({ body: { margin: 0 } });

  test.each([
    ['styled', <Title />],
    ['css', <Badge />],
    ['css on a child that is passed on', <Framed />],
    ['createGlobalStyles', <Global />],
  ])('goober’s %s writes its CSS on a hit', (_title, part) => {
    const Card = cardWith(part);
    const expected = ReactServer.renderToString(<Card />) + extractCss();
    expect(expected).toMatch(/\{.+\}$/);
    const { cache } = setUp();
    Stored.mockClear();
    for (let round = 0; round < 3; round++) {
      expect(renderToString(<Card />, { cache }) + extractCss()).toBe(expected);
    }
    expect(Stored).toHaveBeenCalledTimes(1);
  });

  test('a component that is only given a class of goober’s is stored whole', () => {
    const Plain = jest.fn(({ className }) => <p className={className} />);
    const Styled = styled(cached(Plain, { name: 'Plain', deep }))({ order: 4 });
    const { callsIn } = setUp();
    expect(times(2, () => callsIn(<Styled />, Plain))).toEqual([1, 0]);
    extractCss();
  });

  async function translations() {
    const i18n = createInstance().use(initReactI18next);
    const resources = {
      en: { translation: { hi: 'Hello' } },
      de: { translation: { hi: 'Hallo' } },
    };
    await i18n.init({ lng: 'en', resources, showSupportNotice: false });
    return i18n;
  }

  const Greeting = cached(
    () => (
      <p>
        <Trans i18nKey="hi" />
      </p>
    ),
    { name: 'Greeting' },
  );

  test.each([
    ['', <Trans i18nKey="hi" />],
    [', in an inner cached component', <Greeting />],
  ])('Trans without a provider follows the language%s', async (_title, part) => {
    const i18n = await translations();
    const Card = cardWith(part);
    const { callsIn, render } = setUp();
    expect(render(<Card />)).toContain('Hello');
    await i18n.changeLanguage('de');
    expect(callsIn(<Card />, Stored)).toBe(0);
    expect(render(<Card />)).toContain('Hallo');
  });

  test('Trans is stored under a provider that reactContexts keys', async () => {
    const i18n = await translations();
    const Greeting = jest.fn(() => (
      <p>
        <Trans i18nKey="hi" />
      </p>
    ));
    const Card = cached(Greeting, { name: 'Card', deep });
    const select = (value) => value.i18n.language;
    const { callsIn } = setUp({ reactContexts: [{ context: I18nContext, name: 'i18n', select }] });
    const page = (
      <I18nextProvider i18n={i18n}>
        <Card />
      </I18nextProvider>
    );
    expect(times(2, () => callsIn(page, Greeting))).toEqual([1, 0]);
  });

  test('Jotai without a provider follows its default store', () => {
    const count = atom(0);
    const Count = () => useAtomValue(count);
    const Card = cardWith(<Count />);
    const { callsIn } = setUp();
    expect(callsIn(<Card />, Stored)).toBe(1);
    getDefaultStore().set(count, 1);
    expect(callsIn(<Card />, Stored)).toBe(0);
  });
});
