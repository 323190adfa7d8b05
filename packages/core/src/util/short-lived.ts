/**
 * For a function that is put on one request's object. V8 takes a literal that is assigned to a property
 * for a lasting method and makes it in the old generation, from where it keeps the request alive.
 */
export function shortLived<Method>(method: Method): Method {
  return method;
}
