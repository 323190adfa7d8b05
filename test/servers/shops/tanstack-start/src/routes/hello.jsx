import { createFileRoute } from '@tanstack/react-router';
import { getName } from '../functions';

export const Route = createFileRoute('/hello')({
  loader: () => getName(),
  component: () => <h1>Hello, {Route.useLoaderData()}</h1>,
});
