import { listen } from '../shop/listen';
import { readSettings } from '../shop/settings';
import { createShop } from './shop';

const settings = readSettings();
const { app } = createShop({ ...settings, fragmentOrigin: process.env.FRAGMENT_ORIGIN });
listen(app, settings);
