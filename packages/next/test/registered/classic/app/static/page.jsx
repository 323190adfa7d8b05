import { fetchTagged } from '../../lib/product';

export default async function Static() {
  return <main>{await fetchTagged('static')}</main>;
}
