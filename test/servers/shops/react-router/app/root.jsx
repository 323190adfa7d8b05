import { Outlet, Scripts } from 'react-router';
import { first, last } from './cache.server';

async function nameServer(_args, next) {
  (await next()).headers.set('x-shop', 'hats');
}

export const middleware = [...first, nameServer, ...last];

export default function Root() {
  return (
    <html lang="en">
      <body>
        <Outlet />
        <Scripts />
      </body>
    </html>
  );
}
