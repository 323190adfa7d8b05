import { last } from './cache.server';

function requireMember({ request }) {
  return request.headers.has('cookie') ? undefined : new Response('Sign in', { status: 403 });
}

export const middleware = [requireMember, ...last];

export default function Account() {
  return <h1>For members</h1>;
}
