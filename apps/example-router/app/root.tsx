import Container from '@mui/material/Container';
import CssBaseline from '@mui/material/CssBaseline';
import { ThemeProvider } from '@mui/material/styles';
import Typography from '@mui/material/Typography';
import type { ReactNode } from 'react';
import { isRouteErrorResponse, Outlet, Scripts, ScrollRestoration } from 'react-router';
import type { Route } from './+types/root';
import { Header } from './components/header';
import { theme } from './theme';

export function loader({ context }: Route.LoaderArgs): { memberName: string | undefined } {
  return { memberName: context.member?.name };
}

export function Layout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="/images/1.svg" />
      </head>
      <body>
        <ThemeProvider theme={theme}>
          <CssBaseline />
          {children}
        </ThemeProvider>
        <ScrollRestoration />
        <Scripts />
      </body>
    </html>
  );
}

export default function App({ loaderData }: Route.ComponentProps): ReactNode {
  return (
    <>
      <Header memberName={loaderData.memberName} />
      <Container component="main" sx={{ py: 4 }}>
        <Outlet />
      </Container>
    </>
  );
}

export function ErrorBoundary({ error }: Route.ErrorBoundaryProps): ReactNode {
  const isMissing = isRouteErrorResponse(error) && error.status === 404;
  return (
    <Typography component="h1" variant="h5" sx={{ p: 4 }}>
      {isMissing ? 'We could not find that page.' : 'Something went wrong.'}
    </Typography>
  );
}
