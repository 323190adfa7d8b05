import { promisify } from 'node:util';
import zlib from 'node:zlib';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import { detach } from '../../util/strings';
import { MAX_PAGE_BYTES } from '../limits';
import { tokensOf } from './fields';

export type Coding = 'br' | 'gzip';

const OFFERS = ['br', 'gzip', 'identity'];
/** Higher levels take many times longer and save a few percent. Some pages are hit only once. */
const BROTLI_QUALITY = 6;
const PACKING_QUALITY = 1;

const TEXT_TYPE = /^\s*(text\/|[^;]*[/+-](json|xml|javascript|ecmascript)\s*(;|$))/i;

const DECODERS = new Map([
  ['gzip', zlib.gunzipSync],
  ['x-gzip', zlib.gunzipSync],
  ['deflate', zlib.inflateSync],
  ['br', zlib.brotliDecompressSync],
]);

const gzip = promisify(zlib.gzip);
const brotli = promisify(zlib.brotliCompress);

/** Browsers send a handful of values, and parsing one costs more than the rest of a hit. */
const choices = new LRUCache<string, { best: string; takesGzip: boolean }>({ max: 64 });

/** Its types predate the `preferred` option, which settles ties between equal weights. */
interface EncodingNegotiator {
  encoding(offers: string[], options: { preferred: string[] }): string | undefined;
}

export function isText(contentType: string | undefined): boolean {
  return contentType !== undefined && TEXT_TYPE.test(contentType);
}

/** The coding that a client likes best (RFC 9110 12.5.3), or `undefined` for none. */
export function negotiate(acceptEncoding: string | undefined, only?: 'gzip'): Coding | undefined {
  if (!acceptEncoding) return undefined;
  let choice = choices.get(acceptEncoding);
  if (choice === undefined) {
    const headers = { 'accept-encoding': acceptEncoding };
    const negotiator: EncodingNegotiator = new Negotiator({ headers });
    const pick = (offers: string[]): string =>
      negotiator.encoding(offers, { preferred: offers }) ?? 'identity';
    choice = { best: pick(OFFERS), takesGzip: pick(['gzip', 'identity']) === 'gzip' };
    choices.set(detach(acceptEncoding), choice);
  }
  if (only) return choice.takesGzip ? only : undefined;
  return choice.best === 'identity' ? undefined : (choice.best as Coding);
}

/** Runs on the thread pool. */
export function encode(body: Buffer, coding: Coding): Promise<Buffer> {
  if (coding === 'gzip') return gzip(body);
  const { BROTLI_PARAM_QUALITY, BROTLI_PARAM_SIZE_HINT } = zlib.constants;
  return brotli(body, {
    params: { [BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [BROTLI_PARAM_SIZE_HINT]: body.length },
  });
}

/** The plain bytes, or the code of the reason why there are none. */
export function decode(body: Buffer, contentEncoding?: string): Buffer | 'encoding' | 'too-large' {
  let plain = body;
  for (const coding of tokensOf(contentEncoding).reverse()) {
    if (coding === 'identity') continue;
    const decoder = DECODERS.get(coding);
    if (!decoder) return 'encoding';
    try {
      plain = decoder(plain, { maxOutputLength: MAX_PAGE_BYTES });
    } catch (error) {
      const isTooLarge = (error as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE';
      return isTooLarge ? 'too-large' : 'encoding';
    }
  }
  return plain;
}

/** For the store. Many pages are never read from there, so it is as quick as can be. */
export function pack(body: Buffer): Buffer {
  const { BROTLI_PARAM_QUALITY } = zlib.constants;
  return zlib.brotliCompressSync(body, { params: { [BROTLI_PARAM_QUALITY]: PACKING_QUALITY } });
}

export function unpack(packed: Buffer): Buffer | undefined {
  const body = decode(packed, 'br');
  return typeof body === 'string' ? undefined : body;
}
