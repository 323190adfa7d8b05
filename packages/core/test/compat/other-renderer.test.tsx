/** @jsxImportSource @ssr-cache/core/compat */
// In a file of its own: the warning is only for a process that has never used our render functions.
import { renderToString } from 'react-dom/server';
import { componentOptimization } from '@ssr-cache/core/compat';
import { spyOnConsole } from './support';

afterEach(() => jest.restoreAllMocks());

test('an app that still renders with React’s function is told which to import', () => {
  const warnings = spyOnConsole('warn');
  const Card = () => <p />;
  componentOptimization({ components: { Card: {} } });
  const now = Date.now();
  for (const elapsed of [0, 5000, 10_000]) {
    jest.spyOn(Date, 'now').mockReturnValue(now + elapsed);
    expect(
      renderToString(
        <div>
          <Card />
        </div>,
      ),
    ).toBe('<div><p></p></div>');
  }
  const advice = expect.stringMatching(/<Card>.*\/server/);
  expect(warnings()).toEqual(REACT_BUILD === 'production' ? [] : [advice]);
});
