export function loader({ request, params, context }) {
  context.shop.loads += 1;
  const source = new URL(request.url).searchParams.get('utm_source');
  const currency = request.headers.get('X-Currency') ?? 'EUR';
  return `${params.id} costs ${context.shop.price} ${currency} via ${source}`;
}

export function action({ context }) {
  context.shop.price += 1;
  return null;
}

export default function Product({ loaderData }) {
  return <p>{loaderData}</p>;
}
