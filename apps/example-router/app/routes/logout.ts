import { redirect } from 'react-router';
import { logOutCookie } from '../.server/session';

export async function action(): Promise<Response> {
  return redirect('/', { headers: { 'Set-Cookie': await logOutCookie() } });
}
