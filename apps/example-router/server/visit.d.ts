import 'react-router';
import type { Member } from '../app/.server/members';

/** What the middleware finds out, and hands to the loaders. */
interface Visit {
  member: Member | undefined;
  nonce: string;
}

/* eslint-disable @typescript-eslint/no-empty-object-type */
declare module 'react-router' {
  interface AppLoadContext extends Visit {}
}

declare global {
  namespace Express {
    interface Locals extends Visit {}
  }
}
