import createCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import { startTransition, StrictMode } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { HydratedRouter } from 'react-router/dom';

const nonce = document.querySelector<HTMLElement>('style[data-emotion]')?.nonce;
const styles = createCache({ key: 'css', nonce });

startTransition(() => {
  hydrateRoot(
    document,
    <StrictMode>
      <CacheProvider value={styles}>
        <HydratedRouter />
      </CacheProvider>
    </StrictMode>,
  );
});
