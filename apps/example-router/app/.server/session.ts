import { randomUUID } from 'node:crypto';
import { createCookieSessionStorage } from 'react-router';
import { findMember, type Member } from './members';

// The members end with the process, so the secret can too.
const { getSession, commitSession, destroySession } = createCookieSessionStorage<{
  memberId: number;
}>({ cookie: { name: 'session', httpOnly: true, sameSite: 'lax', secrets: [randomUUID()] } });

export async function readMember(cookies: string | undefined): Promise<Member | undefined> {
  const id = (await getSession(cookies)).get('memberId');
  return id === undefined ? undefined : findMember(id);
}

export async function logInCookie({ id }: Member): Promise<string> {
  const session = await getSession();
  session.set('memberId', id);
  return commitSession(session);
}

export async function logOutCookie(): Promise<string> {
  return destroySession(await getSession());
}
