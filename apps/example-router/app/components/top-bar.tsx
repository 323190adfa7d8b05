import AppBar from '@mui/material/AppBar';
import Button from '@mui/material/Button';
import Toolbar from '@mui/material/Toolbar';
import type { ReactNode } from 'react';
import { Link } from 'react-router';

export function TopBar({ children }: { children: ReactNode }): ReactNode {
  return (
    <AppBar position="static" elevation={0}>
      <Toolbar sx={{ gap: 2 }}>
        <Button component={Link} to="/" color="inherit" sx={{ mr: 'auto' }}>
          Shop
        </Button>
        {children}
      </Toolbar>
    </AppBar>
  );
}
