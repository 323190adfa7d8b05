const { join } = require('node:path');
const { loadJsx } = require('../support/load-jsx');
const { installIfNeeded } = require('../../scripts/install-if-needed');

const libraries = join(__dirname, '../../test/libraries');

exports.loadShops = () => {
  installIfNeeded(libraries);
  return loadJsx(join(libraries, 'shop/shops.jsx'));
};
