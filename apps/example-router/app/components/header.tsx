import AppBar from '@mui/material/AppBar';
import Button from '@mui/material/Button';
import Toolbar from '@mui/material/Toolbar';
import Typography from '@mui/material/Typography';
import type { ReactNode } from 'react';
import { Form, Link } from 'react-router';

export function Header({ memberName }: { memberName: string | undefined }): ReactNode {
  return (
    <AppBar position="static" elevation={0}>
      <Toolbar sx={{ gap: 2 }}>
        <Button component={Link} to="/" color="inherit" sx={{ mr: 'auto' }}>
          Shop
        </Button>
        {memberName ? (
          <>
            <Typography>{memberName}</Typography>
            <Form method="post" action="/logout">
              <Button type="submit" color="inherit">
                Log out
              </Button>
            </Form>
          </>
        ) : (
          <Button component={Link} to="/login" color="inherit">
            Log in
          </Button>
        )}
      </Toolbar>
    </AppBar>
  );
}
