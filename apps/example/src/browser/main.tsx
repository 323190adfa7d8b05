import { StrictMode } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { App } from '../pages/app';
import type { AppProps } from '../pages/page';

const props = JSON.parse(document.getElementById('props')!.textContent) as AppProps;

hydrateRoot(
  document.getElementById('root')!,
  <StrictMode>
    <App {...props} />
  </StrictMode>,
);
