import { fetchTagged } from '../../lib/product';

export default async function Kept() {
  return <main>{await fetchTagged('kept')}</main>;
}
