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

describe('a child with many rows of plain data', () => {
  const rowsOf = (count) =>
    times(count, (id) => ({ id, name: `Row ${id}`, price: id / 4, stock: 3, tags: ['a', 'b'] }));

  function tableCard(makeRows) {
    const Table = jest.fn(({ rows }) =>
      rows.map(({ id, name, tags }) => (
        <p key={id}>
          <b>{name}</b> <i>{String(tags === rows[0].tags)}</i>
        </p>
      )),
    );
    const Reader = () => (
      <div title={useVisitor()}>
        <Table rows={makeRows()} />
      </div>
    );
    const card = deepCard(Reader);
    /** Plain React calls it once in each visit. */
    function isSkipped() {
      Table.mockClear();
      card.visit('ann');
      return Table.mock.calls.length === 1;
    }
    return { ...card, isSkipped };
  }

  test.each([300, 2000])('is skipped with %i of them', (count) => {
    const { isSkipped } = tableCard(() => rowsOf(count));
    expect(times(2, isSkipped)).toEqual([false, true]);
  });

  test.each([
    ['a value differs', (rows) => (rows[299].name = 'Other')],
    ['two of its objects have become one', (rows) => (rows[299].tags = rows[0].tags)],
  ])('is rendered where %s', (_title, change) => {
    let rows = rowsOf(300);
    const { isSkipped } = tableCard(() => rows);
    expect(times(2, isSkipped)).toEqual([false, true]);
    change((rows = rowsOf(300)));
    expect(isSkipped()).toBe(false);
  });

  const notes = times(100, (index) => `Note ${index}`);

  test.each([
    ['too many rows', () => rowsOf(4000)],
    ['far more data than markup', () => rowsOf(100).map((row) => ({ ...row, notes: [...notes] }))],
  ])('with %s it is rendered, and the reason says why', (_title, makeRows) => {
    const { isSkipped, liveParts } = tableCard(makeRows);
    expect(times(2, isSkipped)).toEqual([false, false]);
    const reasons = liveParts().map(({ cause }) => cause);
    expect(reasons).toContain('large-props');
    expect(reasons).not.toContain('props');
  });
});
