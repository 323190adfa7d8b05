// Sites on React Router whose layout reads loader data, and so runs for every request.
import * as Router from 'react-router';

const { Link, NavLink, Outlet, useLoaderData } = Router;

const range = (length) => Array.from({ length }, (_, index) => index);
const SECTIONS = ['tools', 'garden', 'kitchen', 'lights', 'paint', 'timber'];

function item(id) {
  const facts = range(5).map((index) => `Fact ${index} about item ${id}`);
  return { id, name: `Item ${id}`, price: 10 + (id % 90), facts };
}

function Menu({ member }) {
  return (
    <nav>
      {SECTIONS.map((section) => (
        <NavLink key={section} to={`/${section}`}>
          {section}
        </NavLink>
      ))}
      <b>{member.name}</b>
    </nav>
  );
}

function AppLayout() {
  const { member } = useLoaderData();
  return (
    <div className="app">
      <Menu member={member} />
      <main>
        <Outlet />
      </main>
      <footer>{member.unread} unread messages</footer>
    </div>
  );
}

function ItemTile({ item: { id, name, price, facts } }) {
  return (
    <article className="item">
      <h3>
        <Link to={`/items/${id}`}>{name}</Link>
      </h3>
      <ul>
        {facts.map((fact) => (
          <li key={fact}>{fact}</li>
        ))}
      </ul>
      <strong>${price}.00</strong>
    </article>
  );
}

function Results() {
  const { items } = useLoaderData();
  return items.map((each) => <ItemTile key={each.id} item={each} />);
}

function StockTable({ rows }) {
  return (
    <table>
      <tbody>
        {rows.map(({ id, name, price, facts }) => (
          <tr key={id}>
            <th scope="row">{name}</th>
            <td className="number">{price.toFixed(2)}</td>
            <td>{facts[0]}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Stock() {
  return <StockTable rows={useLoaderData().items} />;
}

/** `idsOf` gives the items that the nth request shows. */
function inLayout(Component, idsOf) {
  const handler = Router.createStaticHandler([
    {
      Component: AppLayout,
      loader: ({ context: n }) => ({ member: { name: `Member ${n}`, unread: n % 9 } }),
      children: [
        {
          path: ':section',
          Component,
          loader: ({ context: n }) => ({ items: idsOf(n).map(item) }),
        },
      ],
    },
  ]);
  return async (n) => {
    const request = new Request(`http://shop.test/${SECTIONS[n % SECTIONS.length]}`);
    const loaded = await handler.query(request, { requestContext: n + 1 });
    const router = Router.createStaticRouter(handler.dataRoutes, loaded);
    return <Router.StaticRouterProvider router={router} context={loaded} hydrate={false} />;
  };
}

export const LAYOUTS = {
  'layout, search results': inLayout(Results, (n) =>
    range(40).map((index) => (n * 37 + index * 7) % 150),
  ),
  'layout, one long table': inLayout(Stock, () => range(300)),
};
