import { randomBytes } from 'node:crypto';
import type { RequestHandler } from 'express';

/** Allows only the scripts and style sheets that carry this request's nonce. */
export const securityHeaders: RequestHandler = (_req, res, next) => {
  const nonce = randomBytes(16).toString('base64');
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${nonce}'`,
    `style-src 'self' 'nonce-${nonce}'`,
    // MUI sets CSS variables in style attributes.
    "style-src-attr 'unsafe-inline'",
  ];
  res.locals.nonce = nonce;
  res.set('Content-Security-Policy', policy.join('; '));
  next();
};
