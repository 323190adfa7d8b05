// A walk through any of these would outlast the test's time limit.
import { asVisitor, Body, deepCard, times, useVisitor } from '../support/deep';

const sparse = Object.assign([], { [2 ** 32 - 2]: 'last' });
const unfolding = times(40, () => 0).reduce((inner) => [inner, inner], 'leaf');
const circular = [];
circular.push(circular, circular);

describe.each([
  ['a sparse array of four billion slots', sparse],
  ['arrays that unfold to a trillion leaves', unfolding],
  ['an array that holds itself twice', circular],
])('%s in the props beneath a reader', (_title, data) => {
  const Count = ({ list }) => <b>{list.length}</b>;
  const Reader = () => (
    <div title={useVisitor()}>
      <Count list={data} onClick={() => 1} />
      <Body />
    </div>
  );

  test.each([0, 1])('is passed over, with profile: %i', (profile) => {
    const { visit, Card } = deepCard(Reader, { profile });
    const page = () => asVisitor('ann', [<Card key="card" />, <Count key="count" list={data} />]);
    expect(times(2, () => visit('ann', page))).toEqual([1, 0]);
  });
});
