// V8 refuses to clone a proxy. Where it does, the value is tried again with copies for our views.
import { types } from 'node:util';
import { Serializer } from 'node:v8';
import { MessagePort } from 'node:worker_threads';
import { intercept, type Interceptor } from '../../util/intercept';
import { isBare, viewedBy } from '../../util/views';

class Copier {
  hasMetView = false;
  private readonly copies = new Map<object, unknown>();

  /** Copies the containers that V8 walks, and leaves all else to it. */
  copy(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (this.copies.has(value)) return this.copies.get(value);
    if (viewedBy(value)) this.hasMetView = true;
    else if (types.isProxy(value)) return value;

    if (types.isMap(value)) {
      const map = this.begin(value, new Map());
      for (const [key, item] of value) map.set(this.copy(key), this.copy(item));
      return map;
    }
    if (types.isSet(value)) {
      const set = this.begin(value, new Set());
      for (const item of value) set.add(this.copy(item));
      return set;
    }
    if (!isBare(value) && !Array.isArray(value) && !Object.values(value).some(viewedBy))
      return value;
    const fields = this.begin(value, Array.isArray(value) ? [] : (Object.create(null) as object));
    for (const [name, item] of Object.entries(value)) Reflect.set(fields, name, this.copy(item));
    return fields;
  }

  private begin<T>(original: object, copy: T): T {
    this.copies.set(original, copy);
    return copy;
  }
}

/** `value` with copies for the views in it, or `undefined` if it holds none. */
function withoutViews(value: unknown): unknown {
  const copier = new Copier();
  const copy = copier.copy(value);
  return copier.hasMetView ? copy : undefined;
}

const retrying: Interceptor = (clone, receiver, [value, ...rest]) => {
  try {
    return clone.call(receiver, value, ...rest);
  } catch (error) {
    const copy = withoutViews(value);
    if (copy === undefined) throw error;
    return clone.call(receiver, copy, ...rest);
  }
};

export function letViewsBeCloned(): void {
  intercept(globalThis, 'structuredClone', retrying);
  // Workers and broadcast channels post through it too.
  intercept(MessagePort.prototype, 'postMessage', retrying);
  // A serializer that has failed holds half a value, so it cannot try again.
  intercept(Serializer.prototype, 'writeValue', (write, serializer, [value]) =>
    write.call(serializer, withoutViews(value) ?? value),
  );
}
