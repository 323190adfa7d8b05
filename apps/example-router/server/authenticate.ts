import type { RequestHandler } from 'express';
import { readMember } from '../app/.server/session';

export const authenticate: RequestHandler = async (req, res, next) => {
  res.locals.member = await readMember(req.headers.cookie);
  next();
};
