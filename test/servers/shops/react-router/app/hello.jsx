import { nameOf } from './options.server';

export const loader = ({ request }) => ({ name: nameOf(request) });

export default function Hello({ loaderData }) {
  return <h1>Hello, {loaderData.name}</h1>;
}
