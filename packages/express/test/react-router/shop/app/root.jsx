import { Outlet, Scripts } from 'react-router';

export const loader = () => ({ shop: 'Hats' });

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
