const { join } = require('node:path');
const { loadJsx } = require('../support/load-jsx');

exports.loadShops = () => loadJsx(join(__dirname, '../../test/libraries/shop/shops.jsx'));
