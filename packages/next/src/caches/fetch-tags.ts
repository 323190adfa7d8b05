// Next tells its cache handler nothing of a `fetch` that it does not store. Our page is stored all the
// same, so it needs the tags.
import { isNextFetch, tagsOfFetch } from '../internals';
import { dependOn } from './cache-notes';
import { ourTags } from './tags';

type Fetch = typeof fetch;

function passingTagsOn(original: Fetch): Fetch {
  return new Proxy(original, {
    apply(target, self, args): unknown {
      const tags = tagsOfFetch(args);
      if (tags.length > 0) dependOn({ tags: ourTags(tags), freshUntil: Infinity });
      return Reflect.apply(target, self, args);
    },
  });
}

/** Next's own `fetch` comes later, and is wrapped too: of two calls for one URL it passes on one. */
export function watchFetchTags(): void {
  const earlier = Object.getOwnPropertyDescriptor(globalThis, 'fetch');
  let current = passingTagsOn(globalThis.fetch);
  const given = new WeakSet([current]);

  function adopt(assigned: Fetch): Fetch {
    // The watch on loaders has a setter here too.
    earlier?.set?.call(globalThis, assigned);
    const fetcher = (earlier?.get?.call(globalThis) as Fetch | undefined) ?? assigned;
    if (!isNextFetch(fetcher)) return fetcher;
    const wrapped = passingTagsOn(fetcher);
    given.add(wrapped);
    return wrapped;
  }

  Reflect.defineProperty(globalThis, 'fetch', {
    configurable: true,
    enumerable: true,
    get: () => current,
    set(assigned: Fetch) {
      current = given.has(assigned) ? assigned : adopt(assigned);
    },
  });
}
