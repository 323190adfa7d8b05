import type { Answer, Submission } from '@ssr-cache/example/shop/forms';

/** Answers a form in a route handler. */
export async function handleForm(
  request: Request,
  answer: (submission: Submission) => Answer | Promise<Answer>,
): Promise<Response> {
  const fields = Object.fromEntries(new URLSearchParams(await request.text()));
  const { body, ...init } = await answer({ fields, cookie: request.headers.get('cookie') });
  return new Response(body, init);
}
