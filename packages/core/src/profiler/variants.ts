import { LRUCache } from 'lru-cache';
import { MAX_ALIKE_VARIANTS } from '../components/plan/site';
import { fingerprintOf } from './fingerprints';

const MAX_PLACES = 20_000;

/** `varying` is for a place that has had more variants than `deep` would keep. */
export type Sighting = 'new-place' | 'new-variant' | 'known' | 'varying';

/** Remembers what stood at each place where `deep` would match, as fingerprints. */
export class Variants {
  private readonly byPlace = new LRUCache<number, number[]>({ max: MAX_PLACES });

  note(place: string, variant: string): Sighting {
    const [key, fingerprint] = [fingerprintOf(place), fingerprintOf(variant)];
    const known = this.byPlace.get(key);
    if (!known) {
      this.byPlace.set(key, [fingerprint]);
      return 'new-place';
    }
    if (known.length > MAX_ALIKE_VARIANTS) return 'varying';
    if (known.includes(fingerprint)) return 'known';
    known.push(fingerprint);
    return 'new-variant';
  }
}
