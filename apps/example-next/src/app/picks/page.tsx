import type { ReactNode } from 'react';
import { Picks } from '../../components/picks';

export default function PicksPage(): ReactNode {
  return <Picks />;
}
