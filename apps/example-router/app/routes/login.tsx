import Button from '@mui/material/Button';
import Stack from '@mui/material/Stack';
import TextField from '@mui/material/TextField';
import type { ReactNode } from 'react';
import { data, Form, redirect } from 'react-router';
import { findOrAddMember } from '../.server/members';
import { logInCookie } from '../.server/session';
import type { Route } from './+types/login';

export async function action({ request }: Route.ActionArgs): Promise<Response> {
  const name = String((await request.formData()).get('name') ?? '').trim();
  if (!name) throw data('A name is required', 400);
  const member = findOrAddMember(name.slice(0, 40));
  return redirect('/', { headers: { 'Set-Cookie': await logInCookie(member) } });
}

export default function Login(): ReactNode {
  return (
    <Stack component={Form} method="post" spacing={2} sx={{ maxWidth: 360 }}>
      <title>Log in</title>
      <TextField name="name" label="Your name" helperText="Any name will do." required />
      <Button type="submit" variant="contained">
        Log in
      </Button>
    </Stack>
  );
}
