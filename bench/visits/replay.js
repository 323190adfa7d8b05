// Sends recorded requests as a new visitor.

/** A cookie jar, and requests that go to the replicas in turn, starting with `turn`. */
function newVisitor(fleet, turn) {
  const jar = new Map();
  return async function send(request) {
    const headers = { ...request.headers };
    if (jar.size > 0) headers.cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const answer = await fleet.send({ ...request, headers }, turn++);
    for (const line of answer.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      jar.set(name, value);
    }
    return { ...answer, request, cartId: jar.get('cartId') };
  };
}

async function replayVisit(send, requests) {
  const answers = [];
  for (const request of requests) answers.push(await send(request));
  return answers;
}

/** `hit`, or the reason that `Cache-Status` gives. */
function outcomeOf({ headers }) {
  const status = headers['cache-status'] ?? '';
  if (/; hit/.test(status)) return 'hit';
  return status.replace('ssr-cache; ', '') || 'no Cache-Status';
}

module.exports = { newVisitor, outcomeOf, replayVisit };
