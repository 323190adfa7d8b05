import createCache from '@emotion/cache';
import { CacheProvider } from '@emotion/react';
import { hydrateRoot } from 'react-dom/client';
import { muiPage } from './shop/mui-page';

hydrateRoot(
  document.getElementById('root'),
  <CacheProvider value={createCache({ key: 'css' })}>{muiPage(globalThis.visitor)}</CacheProvider>,
);
