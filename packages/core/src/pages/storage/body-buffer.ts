import { MAX_PAGE_BYTES } from '../limits';

const EMPTY = Buffer.alloc(0);
const MAX_SPARES = 8;
const MAX_SPARE_BYTES = 512 * 1024;

/** What the copies of all unfinished answers may hold together. */
export class CaptureBudget {
  /** Oldest first. */
  private readonly open = new Map<BodyBuffer, number>();
  private bytes = 0;
  /** Memory that is used again, since each large buffer brings the next garbage collection nearer. */
  readonly spares: Buffer[] = [];

  constructor(private readonly maxBytes: number) {}

  /** The oldest copies make room, so that answers which never end cannot keep the others out. */
  book(buffer: BodyBuffer, bytes: number): void {
    this.bytes += bytes - (this.open.get(buffer) ?? 0);
    if (bytes > 0) this.open.set(buffer, bytes);
    else this.open.delete(buffer);
    for (const oldest of this.open.keys()) {
      if (bytes === 0 || this.bytes <= this.maxBytes) break;
      oldest.evict();
    }
  }
}

/** The bytes of a response so far. They are in memory of its own, which pins no pool of Node's. */
export class BodyBuffer {
  /** Of all that was added, kept or not. */
  size = 0;
  loss: 'too-large' | 'busy' | undefined;
  private memory: Buffer = EMPTY;

  constructor(
    private readonly budget: CaptureBudget,
    private readonly onLoss: (code: 'too-large' | 'busy') => void,
  ) {}

  /** The chunk is copied, because the app may use its memory again. */
  add(chunk: string | Uint8Array, encoding: BufferEncoding | undefined): void {
    const at = this.size;
    this.size += Buffer.byteLength(chunk, encoding);
    if (this.size > MAX_PAGE_BYTES) this.lose('too-large');
    if (!this.loss && this.size > this.memory.length) this.grow(at);
    if (this.loss) return;
    // For base64 the length was an estimate.
    if (typeof chunk === 'string')
      this.size = at + this.memory.write(chunk, at, encoding ?? 'utf8');
    else this.memory.set(chunk, at);
  }

  /** Gives the bytes. Unless they fill their memory, they hold only until `discard`: `ownBuffer` copies those. */
  take(): Buffer {
    const bytes = this.memory.subarray(0, this.size);
    if (this.size === this.memory.length) this.memory = EMPTY;
    return bytes;
  }

  discard(): void {
    const { memory, budget } = this;
    const isKept = memory.length > 0 && memory.length <= MAX_SPARE_BYTES;
    if (isKept && budget.spares.length < MAX_SPARES) budget.spares.push(memory);
    this.memory = EMPTY;
    budget.book(this, 0);
  }

  evict(): void {
    this.lose('busy');
  }

  private lose(code: 'too-large' | 'busy'): void {
    this.discard();
    if (!this.loss) this.onLoss((this.loss = code));
  }

  private grow(used: number): void {
    const spare = used === 0 ? this.budget.spares.pop() : undefined;
    const capacity = Math.min(Math.max(this.size, 2 * used), MAX_PAGE_BYTES);
    const memory = spare && spare.length >= capacity ? spare : Buffer.allocUnsafeSlow(capacity);
    this.memory.copy(memory, 0, 0, used);
    this.memory = memory;
    this.budget.book(this, memory.length);
  }
}
