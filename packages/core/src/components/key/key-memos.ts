import { KeyMemo } from '../../keys/key-of';

/** Each key for the store is hashed whole. Past this, a render's components stay in their process. */
const MAX_STORE_KEY_CHARACTERS = 4 * 1024 * 1024;

/** So that an object which many components share is keyed once in each pass of React. */
export class KeyMemos {
  readonly whole = new KeyMemo(false);
  readonly abridged = new KeyMemo(true);
  /** For the search for hidden fields, which must not take a key that was made without it. */
  readonly strict = new KeyMemo(true);
  private isExpiring = false;
  private storeKeyCharacters = 0;

  allowsForStore(key: string): boolean {
    this.storeKeyCharacters += key.length;
    return this.storeKeyCharacters <= MAX_STORE_KEY_CHARACTERS;
  }

  /** Call it after a use. The app may change its objects as soon as React pauses. */
  expireAfterPass(): void {
    if (this.isExpiring || !(this.whole.known ?? this.abridged.known)) return;
    this.isExpiring = true;
    queueMicrotask(() => {
      this.isExpiring = false;
      for (const memo of [this.whole, this.abridged, this.strict]) memo.known = undefined;
    });
  }
}
