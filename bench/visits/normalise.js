// Takes the ids and the stream order out of a body.
const { brotliDecompressSync, gunzipSync } = require('node:zlib');
const { assembleMarkup, assemblePayload } = require('./assemble');

const DECODERS = { gzip: gunzipSync, br: brotliDecompressSync };
/** Next keys the viewport and the metadata on a random id of the render. */
const RENDER_ID = /("\$L\w+\\?",\\?")[\w-]{21}([vm]\\?",)/g;
const INLINE_PAYLOAD = /<script>self\.__next_f\.push\((\[1,".*?"\])\)<\/script>/g;

function decode({ headers, bytes }) {
  const decoder = DECODERS[headers['content-encoding']];
  return String(decoder ? decoder(bytes) : bytes);
}

/** Only the visitor's own cart id is masked, so that another's would show. */
function withoutIds(answer) {
  const body = decode(answer).replace(RENDER_ID, '$1RENDER$2');
  return answer.cartId ? body.replaceAll(answer.cartId, 'OWN-CART') : body;
}

function withoutOrder(answer) {
  const body = withoutIds(answer);
  if (!answer.headers['content-type']?.startsWith('text/html')) return assemblePayload(body);

  let payload = '';
  const markup = body.replace(INLINE_PAYLOAD, (_, json) => {
    payload += JSON.parse(json)[1];
    return '';
  });
  return `${assembleMarkup(markup)}\n${assemblePayload(payload)}`;
}

module.exports = { decode, withoutIds, withoutOrder };
