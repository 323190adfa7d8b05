import Button from '@mui/material/Button';
import type { ReactNode } from 'react';
import { Form, Link } from 'react-router';

export function SessionButton({ isMember }: { isMember: boolean }): ReactNode {
  return isMember ? (
    <Form method="post" action="/logout">
      <Button type="submit" color="inherit">
        Log out
      </Button>
    </Form>
  ) : (
    <Button component={Link} to="/login" color="inherit">
      Log in
    </Button>
  );
}
