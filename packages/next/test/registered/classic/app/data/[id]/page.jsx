export { default } from '../../../lib/product';
